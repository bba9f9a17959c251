-- One row is an order line of a day's current plan, or of its last real run that had any.
-- A day that was withdrawn after that run has none.
-- A line that is carried over counts only on the day for which it was ordered.
with lines as materialized (
    select * from $files
),

chosen as (
    select run_id
    from run_folders
    where is_real and (outcome = 'withdrawn' or run_id in (select run_id from lines))
    qualify row_number() over (
        partition by delivery_date order by is_current desc, run_number desc, run_id desc
    ) = 1
)

select *
from lines
where run_id in (select run_id from chosen) and source_file is distinct from 'carried over'
