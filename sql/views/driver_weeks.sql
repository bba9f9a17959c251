-- One row is a named driver in a week.
select
    date_trunc('week', delivery_date)::date as week_start,
    driver_id,
    sum(duty_hours) as duty_hours,
    sum(work_hours) as work_hours,
    sum(driving_hours) as driving_hours,
    sum(duties)::bigint as duties,
    sum(timed_duties)::bigint as timed_duties
from driver_days
group by week_start, driver_id
order by week_start, driver_id
