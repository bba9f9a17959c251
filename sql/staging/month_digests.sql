-- One row is a month of a recent table, with a text that changes whenever its counted rows may have.
with sources as (
    select distinct date_trunc('month', $dated_by)::date as month, load_id, source_id
    from $table
    where $dated_by is not null
)

select
    month,
    md5(string_agg(
        source_id || (source_id in (select unnest($source_ids::varchar[]))),
        ' ' order by load_id, source_id
    )) as digest
from sources
group by month
order by month
