-- One row is a stored row of one of the chosen runs: the current plans, or every run.
select *
from $files
where run_id in (select run_id from run_folders where $runs)
