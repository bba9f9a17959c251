-- One row is a price or an allocation that may be in force: its first day is the latest, up to the
-- delivery date, for its terminal and product as they are spelt. Faulty rows with no date are kept
-- too. The check chooses among them, once it knows the aliases.
with dated as (
    select
        rowid as place,
        *,
        -- As _first_day in data_contracts/rows/buying.py: from noon, a row is the next day's.
        (valid_from::timestamp + interval 12 hours)::date as first_day
    from $table
    where source_id in (select unnest($source_ids::varchar[]))
)

select * exclude (place, first_day, load_id, source_id)
from dated
where first_day is null or first_day <= $delivery_date
qualify (first_day is null and fault is not null)
    or first_day is not distinct from max(first_day) over (
        partition by depot_id, product, filtered_by is null
    )
order by source_file, source_row, place
