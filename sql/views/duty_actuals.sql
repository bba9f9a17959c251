-- One row is a truck's planned shift on a day that has been reconciled.
-- Nobody records leaving or reaching home. So the start moves by the slip of the first loading,
-- and the end by that of the last stop that has a time.
with timed as (
    select
        *,
        slip_minutes + coalesce(unloading_minutes - planned_unloading_minutes, 0) as left_slip_minutes,
        planned_unloads_at + to_seconds((60 * slip_minutes)::bigint) as began_at
    from visit_actuals
),

unloaded as (
    select
        delivery_date,
        route_id,
        sum(delivered_litres) as litres,
        arg_max(left_slip_minutes, stop_number) as slip_minutes,
        arg_max(vehicle_id, stop_number) filter (began_at is not null) as last_vehicle_id,
        arg_max(vehicle_number, stop_number) filter (began_at is not null) as last_vehicle_number,
        arg_max(began_at, stop_number) as last_began_at,
        max(began_at) as latest_began_at
    from timed
    group by delivery_date, route_id
),

loaded as (
    select delivery_date, route_id, sum(loaded_litres) as litres, min(slip_minutes) as slip_minutes
    from load_actuals
    group by delivery_date, route_id
),

duties as (
    select
        delivery_date,
        routes.vehicle_id,
        routes.vehicle_number,
        routes.shift_number,
        arg_max(routes.driver_id, routes.trip_number) as driver_id,
        count(*) as trips,
        sum(routes.litres)::bigint as planned_litres,
        sum(loaded.litres)::bigint as loaded_litres,
        sum(unloaded.litres)::bigint as delivered_litres,
        min(routes.starts_at) as planned_starts_at,
        max(routes.returns_at) as planned_ends_at,
        first(loaded.slip_minutes order by routes.trip_number) as start_slip_minutes,
        arg_max(unloaded.slip_minutes, routes.trip_number) as end_slip_minutes,
        -- Of the timed stops, the one planned last was made last, and by this truck.
        arg_max(unloaded.last_began_at, routes.trip_number) = max(unloaded.latest_began_at)
            and arg_max(
                unloaded.last_vehicle_id = routes.vehicle_id
                    and coalesce(unloaded.last_vehicle_number = routes.vehicle_number, true),
                routes.trip_number
            ) as ends_as_planned
    from routes
    inner join unloaded using (delivery_date, route_id)
    left join loaded using (delivery_date, route_id)
    group by delivery_date, routes.vehicle_id, routes.vehicle_number, routes.shift_number
)

select
    * exclude (ends_as_planned),
    epoch(planned_ends_at - planned_starts_at) / 3600 as planned_hours,
    -- Records of work that was done by another truck, in another order or in another shift do not
    -- say how long this one took.
    case
        when ends_as_planned
            and greatest(abs(end_slip_minutes), abs(coalesce(start_slip_minutes, 0))) <= 6 * 60
            and 60 * planned_hours + end_slip_minutes > coalesce(start_slip_minutes, 0)
        then planned_hours + (end_slip_minutes - coalesce(start_slip_minutes, 0)) / 60
    end as actual_hours
from duties
order by delivery_date, vehicle_id, vehicle_number, shift_number
