-- One row is a station on a day when it is served.
-- The fixed cost is spread over the truck's whole day, so the first trip's stations do not bear it alone.
with trips as (
    select
        delivery_date,
        run_id,
        route_id,
        vehicle_id,
        vehicle_number,
        total_cost - fixed_cost as running_cost,
        sum(fixed_cost) over (partition by delivery_date, run_id, vehicle_id, vehicle_number)
            as truck_fixed_cost
    from routes
),

-- A truck that has only a fixed cost would cost the same for any stop alone.
visits as (
    select *, if(standalone_cost = 0, 1, standalone_cost) as standalone
    from stops
    inner join trips using (delivery_date, run_id, route_id)
),

shares as (
    select
        delivery_date,
        station_id,
        litres,
        running_cost * litres / sum(litres) over trip
            + truck_fixed_cost * litres / sum(litres) over truck as by_litres,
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
    sum(by_litres) as total_cost,
    1000 * sum(by_litres) / sum(litres) as cost_per_1000_litres,
    sum(by_standalone) as cost_by_standalone
from shares
group by delivery_date, station_id
order by delivery_date, station_id
