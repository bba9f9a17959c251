-- One row is a row of any run: current or replaced, real or a scenario's, published or refused.
select *
from $files
where run_id in (select run_id from run_folders)
