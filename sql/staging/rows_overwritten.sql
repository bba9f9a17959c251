-- One row is a price or an allocation that was in force on the delivery date, from a file that has
-- since gone or changed. It is given only where all of its terminal's present rows for that product
-- begin after the date, as when tomorrow's price list has been saved over today's.
with dated as (
    select
        rowid as place,
        *,
        source_id in (select unnest($source_ids::varchar[])) as is_present,
        -- As in rows_in_force.sql. A row with no date has always begun.
        coalesce((valid_from::timestamp + interval 12 hours)::date, '-infinity') as first_day
    from $table
    where load_id <= $load_id and fault is null and filtered_by is null
),

not_begun as (
    select depot_id, product
    from dated
    where is_present
    group by depot_id, product
    having min(first_day) > $delivery_date
)

select dated.*
from dated
semi join not_begun
    on dated.depot_id = not_begun.depot_id and dated.product is not distinct from not_begun.product
where first_day <= $delivery_date
qualify rank() over (partition by depot_id, product order by first_day desc, load_id desc) = 1
order by source_file, source_row, place
