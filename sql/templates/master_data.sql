-- One row is a row of master data, as the latest real run that was not refused found it.
with chosen as (
    select run_id
    from runs
    where scenario is null and load_id is not null
    order by outcome = 'refused', finished_at_utc desc, run_id desc
    limit 1
)

select *
from $files
where run_id = (select run_id from chosen)
