-- One row is a source of orders that is there now. Of sources with the same rows, the one with
-- the shortest name is the original and the others are copies.
create temporary table present as

with contents as (
    select
        sources.source_id,
        sources.source_file,
        len(sources.refusals) = 0 as is_readable,
        sum(source_days.rows_digest) as rows_digest
    from sources
    left join source_days using (source_id)
    where sources.source_id in (select unnest($source_ids::varchar[]))
    group by all
),

originals as (
    select
        *,
        first_value(source_file) over (
            partition by rows_digest order by length(source_file), source_file
        ) as original_file
    from contents
)

select *, rows_digest is not null and source_file <> original_file as is_copy
from originals
