-- One row is a row for the day, or one with no readable date in a file that may be the day's.
with present as (
    select rowid as place, *
    from $table
    where source_id in (select unnest($source_ids::varchar[]))
)

select * exclude (place, load_id, source_id)
from present
qualify delivery_date = $delivery_date or (
    delivery_date is null
    and coalesce(bool_or(delivery_date = $delivery_date) over (partition by source_id), true)
)
order by source_file, source_row, place
