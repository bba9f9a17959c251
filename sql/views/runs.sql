-- One row is a run, other than a reconciliation.
select run.*, run_folders.run_number, run_folders.is_current, run_folders.is_latest
from $files as run
inner join run_folders using (run_id)
where run_folders.outcome <> 'reconciled'
