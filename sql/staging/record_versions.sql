-- One row is what a version of a file of deliveries or loadings has for a date. A file that grows
-- every day has many versions in a row that agree on a date, and only the first and last are here.
with versions as (
    select
        source_id,
        source_file,
        saved_at_utc,
        max(load_sources.load_id) as last_load_id,
        max(last_load_id) over (partition by source_file) = $load_id as is_file_present
    from load_sources
    inner join sources using (source_id)
    where table_name = '$table' and load_sources.load_id <= $load_id
    group by source_id, source_file, saved_at_utc
),

digests as (
    select source_id, delivery_date, sum(hash($columns, fault, filtered_by)) as digest
    from $table
    where delivery_date between $first_date and $last_date
    group by all
)

select *, digest is distinct from lag(digest) over in_turn as is_changed
from digests
inner join versions using (source_id)
window in_turn as (partition by source_file, delivery_date order by last_load_id)
qualify is_changed or digest is distinct from lead(digest) over in_turn
