-- One row is a named driver on a planned day.
-- The duties are those of the current plan's reconciliation, or the plan's own if it has none.
-- Only a reconciliation's rows have a plan_run_id.
with duties as (
    select *
    from $files
    where run_id in (select run_id from run_folders where $runs)
        and coalesce(plan_run_id, run_id) in (
            select run_id from run_folders where is_real and is_current
        )
    qualify rank() over (partition by delivery_date order by plan_run_id nulls last) = 1
)

select
    delivery_date,
    driver_id,
    min(starts_at) as starts_at,
    max(ends_at) as ends_at,
    sum(duty_hours) as duty_hours,
    sum(work_hours) as work_hours,
    sum(driving_hours) as driving_hours,
    count(*) as duties,
    count(*) filter (has_actual_times) as timed_duties
from duties
group by delivery_date, driver_id
order by delivery_date, driver_id
