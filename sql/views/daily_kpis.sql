-- One row is a planned day.
with capacity as (
    select
        delivery_date,
        run_id,
        count(distinct route_id) as trips,
        sum(capacity_litres) as capacity_litres
    from loads
    group by delivery_date, run_id
),

-- An invalid line's negative litres must not hide those that are missing.
shortfall as (
    select delivery_date, run_id, sum(litres) as litres
    from unserved
    where litres > 0 and reason <> 'skipped'
    group by delivery_date, run_id
)

select
    days.delivery_date,
    days.status,
    days.vehicles_used,
    coalesce(capacity.trips, 0) as trips,
    days.litres_ordered,
    days.litres_delivered,
    days.distance_km,
    days.total_cost,
    1000 * days.total_cost / nullif(days.litres_delivered, 0) as cost_per_1000_litres,
    days.litres_delivered / nullif(days.distance_km, 0) as litres_per_km,
    days.litres_delivered / nullif(capacity.capacity_litres, 0) as fill_rate,
    days.litres_delivered
        / nullif(days.litres_delivered + coalesce(shortfall.litres, 0), 0) as service_rate,
    (days.litres_delivered + coalesce(shortfall.litres, 0))::bigint as litres_required,
    days.total_cost - coalesce(days.price_premium, 0) as freight_cost,
    days.price_premium,
    days.product_cost,
    1000 * freight_cost / nullif(days.litres_delivered, 0) as freight_per_1000_litres
from days
left join capacity using (delivery_date, run_id)
left join shortfall using (delivery_date, run_id)
order by days.delivery_date
