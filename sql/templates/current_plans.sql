-- One row is a row of a day's current real plan.
select *
from $files
where run_id in (select run_id from run_folders where is_real and is_current)
