-- One row is a row of a master table's sources.
select * exclude (load_id, source_id)
from $table
where source_id in (select unnest($source_ids::varchar[]))
order by source_file, source_row, rowid
