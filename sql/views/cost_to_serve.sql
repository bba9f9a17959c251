-- One row is a station on a day when it is served.
-- Fixed and shift costs are spread over the truck's whole day, so no first trip bears them alone.
with trips as (
    select
        delivery_date,
        run_id,
        route_id,
        vehicle_id,
        vehicle_number,
        total_cost - fixed_cost - coalesce(price_premium, 0) as running_cost,
        price_premium,
        sum(fixed_cost) over (partition by delivery_date, run_id, vehicle_id, vehicle_number)
            as truck_fixed_cost
    from routes
),

-- The two weights by which costs are shared. Neither may sum to zero. A stop that got no litres has
-- a tiny volume, so it bears a cost only if the whole trip delivered nothing. A truck with no
-- running costs has a standalone_cost of 0 at every stop, so its stops share equally.
visits as (
    select
        *,
        greatest(litres, 1e-9) as volume,
        case standalone_cost when 0 then 1 else standalone_cost end as standalone
    from stops
    inner join trips using (delivery_date, run_id, route_id)
),

shares as (
    select
        delivery_date,
        station_id,
        litres,
        price_premium * volume / sum(volume) over trip as price_premium,
        running_cost * volume / sum(volume) over trip
            + truck_fixed_cost * volume / sum(volume) over truck as by_litres,
        running_cost * standalone / sum(standalone) over trip
            + truck_fixed_cost * standalone / sum(standalone) over truck as by_standalone
    from visits
    window
        trip as (partition by delivery_date, run_id, route_id),
        truck as (partition by delivery_date, run_id, vehicle_id, vehicle_number)
)

select
    delivery_date,
    station_id,
    count(*) as visits,
    sum(litres)::bigint as litres,
    sum(by_litres) + coalesce(sum(price_premium), 0) as total_cost,
    1000 * total_cost / nullif(sum(litres), 0) as cost_per_1000_litres,
    sum(by_standalone) + coalesce(sum(price_premium), 0) as cost_by_standalone,
    sum(price_premium) as price_premium
from shares
group by delivery_date, station_id
order by delivery_date, station_id
