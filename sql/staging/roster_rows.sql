-- One row is a shift that is undated, or dated near the day, or the last of its truck. That last
-- one tells that the truck works by the roster, and until when.
select * exclude (load_id, source_id)
from $table
where source_id in (select unnest($source_ids::varchar[]))
qualify delivery_date is null
    or delivery_date between $first_date and $last_date
    or row_number() over (
        partition by vehicle_id, vehicle_number, filtered_by is null
        order by delivery_date desc nulls last, source_file, source_row, rowid
    ) = 1
order by source_file, source_row, rowid
