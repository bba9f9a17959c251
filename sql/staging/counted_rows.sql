-- One row is a row of readings or sales that counts in a load, from the days that a plan looks at.
-- For each date and tank, the files that are there now count. If none of them has it, the last
-- that did still counts, so a file may be archived or overwritten.
with recent as (
    select
        *,
        $dated_by::date as row_date,
        source_id in (select unnest($source_ids::varchar[])) as is_present
    from $table
    where load_id <= $load_id and $dated_by >= $first_date and $dated_by < $delivery_date
),

latest as (
    select
        row_date,
        station_id,
        product,
        tank_id,
        bool_or(is_present) as has_present,
        max(load_id) as last_load_id
    from recent
    group by all
)

select recent.*
from recent
inner join latest
    on recent.row_date = latest.row_date
    and recent.station_id is not distinct from latest.station_id
    and recent.product is not distinct from latest.product
    and recent.tank_id is not distinct from latest.tank_id
where (is_present or (not has_present and load_id = last_load_id))
    and filtered_by is null
    and fault is null
    and coalesce(recent.station_id, recent.tank_id) is not null
    and $figure >= 0
