-- One row is the planned visits of a day, a station, a customer or a truck.
select
    $keys,
    count(*) as visits,
    count(is_in_full) as confirmed_visits,
    count(is_on_time) as timed_visits,
    avg(is_on_time::int) as on_time_rate,
    avg(is_in_full::int) as in_full_rate,
    case
        when count(is_on_time) > 0 then avg((is_in_full and is_on_time is not false)::int)
    end as on_time_in_full_rate,
    (sum(planned_litres) filter (is_in_full is not null))::bigint as planned_litres,
    sum(delivered_litres)::bigint as delivered_litres,
    avg(slip_minutes) as mean_slip_minutes
from visit_actuals
where route_id is not null
group by $keys
order by $keys
