-- One row is a truck on a day when it is used.
with capacity as (
    select delivery_date, run_id, route_id, sum(capacity_litres) as capacity_litres
    from loads
    group by delivery_date, run_id, route_id
)

select
    routes.delivery_date,
    routes.vehicle_id,
    routes.vehicle_number,
    count(*) as trips,
    (epoch(max(routes.returns_at)) - epoch(min(routes.starts_at))) / 3600 as working_hours,
    sum(routes.distance_km) as distance_km,
    sum(routes.total_cost) as total_cost,
    sum(routes.litres)::bigint as litres,
    sum(capacity.capacity_litres)::bigint as capacity_litres,
    sum(routes.litres) / sum(capacity.capacity_litres) as fill_rate,
    sum(routes.total_cost - coalesce(routes.price_premium, 0)) as freight_cost,
    sum(routes.price_premium) as price_premium,
    sum(routes.product_cost) as product_cost
from routes
inner join capacity using (delivery_date, run_id, route_id)
group by routes.delivery_date, routes.vehicle_id, routes.vehicle_number
order by routes.delivery_date, routes.vehicle_id, routes.vehicle_number
