-- One row is an order line of a day's current plan, or of its last real run if it has no plan.
with chosen as (
    select run_id
    from run_folders
    where is_real
    qualify row_number() over (
        partition by delivery_date order by is_current desc, run_number desc, run_id desc
    ) = 1
)

select *
from $files
where run_id in (select run_id from chosen)
