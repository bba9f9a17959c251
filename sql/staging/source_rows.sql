-- One row is a row of a master table's source.
select * exclude (load_id, source_id)
from $table
where source_id = $source_id
order by source_row, rowid
