-- One row is a station on a day when it is served.
-- The fixed cost is spread over the truck's whole day, so the first trip's stations do not bear it alone.
with trips as (
    select
        delivery_date,
        run_id,
        route_id,
        total_cost - fixed_cost as running_cost,
        litres,
        sum(fixed_cost) over truck as truck_fixed_cost,
        sum(litres) over truck as truck_litres
    from routes
    window truck as (partition by delivery_date, run_id, vehicle_id, vehicle_number)
),

shares as (
    select
        stops.delivery_date,
        stops.station_id,
        count(*) as visits,
        sum(stops.litres)::bigint as litres,
        sum(
            stops.litres * trips.running_cost / trips.litres
            + stops.litres * trips.truck_fixed_cost / trips.truck_litres
        ) as total_cost
    from stops
    inner join trips using (delivery_date, run_id, route_id)
    group by stops.delivery_date, stops.station_id
)

select *, 1000 * total_cost / litres as cost_per_1000_litres
from shares
order by delivery_date, station_id
