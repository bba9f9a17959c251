-- One row is a line with no date, in a file that is there now. It is taken to be as old as the
-- dated line above it, or else the file's first.
with present as (
    select * from $table where source_id in (select unnest($source_ids::varchar[]))
),

undated as (
    select * from present where delivery_date is null and filtered_by is null
),

dated as (
    select source_id, source_row, delivery_date
    from present
    where delivery_date is not null and source_id in (select source_id from undated)
),

firsts as (
    select source_id, arg_min(delivery_date, source_row) as first_date from dated group by source_id
)

select undated.*
from undated
asof left join dated on undated.source_id = dated.source_id and undated.source_row > dated.source_row
left join firsts on undated.source_id = firsts.source_id
where coalesce(coalesce(dated.delivery_date, firsts.first_date) between $first_date and $last_date, true)
order by undated.source_file, undated.source_row
