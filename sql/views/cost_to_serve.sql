-- One row is a station on a day when it is served.
-- The fixed cost is spread over the truck's whole day, so the first trip's stations do not bear it alone.
with rates as (
    select
        run_id,
        route_id,
        (total_cost - fixed_cost) / litres
            + sum(fixed_cost) over truck / sum(litres) over truck as cost_per_litre
    from routes
    window truck as (partition by run_id, vehicle_id, vehicle_number)
),

shares as (
    select
        stops.delivery_date,
        stops.station_id,
        count(*) as visits,
        sum(stops.litres)::bigint as litres,
        sum(stops.litres * rates.cost_per_litre) as total_cost
    from stops
    inner join rates using (run_id, route_id)
    group by stops.delivery_date, stops.station_id
)

select *, 1000 * total_cost / litres as cost_per_1000_litres
from shares
order by delivery_date, station_id
