-- One row is a recent or undated row that cannot be used, in a file that is
-- there now. The first few are enough to find the cause.
select * exclude (load_id, source_id)
from $table as recent
where source_id in (select unnest($source_ids::varchar[]))
    and load_id <= $load_id
    and coalesce($dated_by >= $first_date and $dated_by < $delivery_date, true)
    and filtered_by is null
    and (fault is not null or not ($is_filled))
order by source_file desc, source_row
limit 100
