-- One row is a truck's compartment on a day when the truck is used.
select
    routes.delivery_date,
    routes.vehicle_id,
    routes.vehicle_number,
    loads.compartment_number,
    count(*) as trips,
    count(*) filter (where loads.litres = 0) as empty_trips,
    sum(loads.litres)::bigint as litres,
    sum(loads.capacity_litres)::bigint as capacity_litres,
    sum(loads.litres) / sum(loads.capacity_litres) as fill_rate
from loads
inner join routes using (delivery_date, run_id, route_id)
group by routes.delivery_date, routes.vehicle_id, routes.vehicle_number, loads.compartment_number
order by routes.delivery_date, routes.vehicle_id, routes.vehicle_number, loads.compartment_number
