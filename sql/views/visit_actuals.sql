-- One row is a visit, planned or made, with its products together.
with visits as (
    select
        delivery_date,
        station_id,
        route_id,
        stop_number,
        min(vehicle_id) as vehicle_id,
        arg_min(vehicle_number, vehicle_id) as vehicle_number,
        sum(planned_litres)::bigint as planned_litres,
        sum(delivered_litres)::bigint as delivered_litres,
        bool_and(outcome in ('delivered', 'over'))
            filter (outcome not in ('unconfirmed', 'unplanned')) as is_in_full,
        max(minutes_late) as minutes_late,
        min(planned_unloads_at) as planned_unloads_at,
        min(unloaded_at) as unloaded_at,
        min(slip_minutes) as slip_minutes,
        max(left_at) as left_at
    from stop_actuals
    -- An unplanned visit has no route or stop number, so its vehicle tells it from another.
    group by
        delivery_date, station_id, route_id, stop_number,
        case when route_id is null then vehicle_id end
),

customers as (
    select station_id, min(customer) as customer from stations group by station_id
)

select
    visits.delivery_date,
    visits.station_id,
    customers.customer,
    visits.vehicle_id,
    visits.vehicle_number,
    visits.route_id,
    visits.stop_number,
    visits.planned_litres,
    visits.delivered_litres,
    visits.is_in_full,
    case when visits.route_id is not null then visits.minutes_late = 0 end as is_on_time,
    visits.minutes_late,
    visits.planned_unloads_at,
    visits.unloaded_at,
    visits.slip_minutes,
    epoch(stops.leaves_at - stops.unloads_at) / 60 as planned_unloading_minutes,
    epoch(visits.left_at - visits.unloaded_at) / 60 as unloading_minutes
from visits
left join stops using (delivery_date, route_id, stop_number)
left join customers on visits.station_id = customers.station_id
order by visits.delivery_date, visits.route_id, visits.stop_number, visits.station_id
