-- One row is a truck on a day when it is used.
with capacity as (
    select delivery_date, run_id, route_id, sum(capacity_litres) as capacity_litres
    from loads
    group by delivery_date, run_id, route_id
),

-- The time between two shifts is no duty.
trips as (
    select
        *,
        trip_number = min(trip_number) over shift as starts_shift,
        (epoch(max(returns_at) over shift) - epoch(starts_at)) / 3600 as hours_to_shift_end
    from routes
    window shift as (partition by delivery_date, run_id, vehicle_id, vehicle_number, shift_number)
)

select
    trips.delivery_date,
    trips.vehicle_id,
    trips.vehicle_number,
    count(*) as trips,
    sum(trips.hours_to_shift_end) filter (trips.starts_shift) as working_hours,
    sum(trips.distance_km) as distance_km,
    sum(trips.total_cost) as total_cost,
    sum(trips.litres)::bigint as litres,
    sum(capacity.capacity_litres)::bigint as capacity_litres,
    sum(trips.litres) / sum(capacity.capacity_litres) as fill_rate,
    sum(trips.total_cost - coalesce(trips.price_premium, 0)) as freight_cost,
    sum(trips.price_premium) as price_premium,
    sum(trips.product_cost) as product_cost,
    count(*) filter (trips.starts_shift) as shifts_worked
from trips
inner join capacity using (delivery_date, run_id, route_id)
group by trips.delivery_date, trips.vehicle_id, trips.vehicle_number
order by trips.delivery_date, trips.vehicle_id, trips.vehicle_number
