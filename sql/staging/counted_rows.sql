-- One row is a row of a recent table that counts in a load, from the days that a plan looks at.
-- For each date and series, the files that are there now count. If none of them has it, the last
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
    select row_date, $series_by, bool_or(is_present) as has_present, max(load_id) as last_load_id
    from recent
    group by all
)

select recent.*
from recent
inner join latest on recent.row_date = latest.row_date and $same_series
where (is_present or (not has_present and load_id = last_load_id))
    and filtered_by is null
    and fault is null
    and $is_filled
