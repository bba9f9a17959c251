-- One row is a line of deliveries or loadings in some version of a file, with its product and truck
-- spelt as the master data has them, and a date on each of its times.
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
    select source_id, delivery_date, sum(hash($columns, filtered_by)) as digest
    from $table
    where delivery_date between $first_date and $last_date
    group by all
),

-- A file that grows every day has many versions that agree on a date. The first and last will do.
days as (
    select versions.*, delivery_date
    from digests
    inner join versions using (source_id)
    window in_turn as (partition by source_file, delivery_date order by last_load_id)
    qualify digest is distinct from lag(digest) over in_turn
        or digest is distinct from lead(digest) over in_turn
),

spelt as (
    select
        given.* replace (
            names.product_name as product,
            names.vehicle_name as vehicle_id,
            coalesce(given.vehicle_number, names.named_number) as vehicle_number
        ),
        given.rowid as line_id,
        names.product_key,
        days.* exclude (source_id, source_file, delivery_date),
        coalesce(arrived_at, $started, left_at) as given_at,
        -- A clock time before the truck's day starts is past midnight.
        case
            when year(given_at) <> 1970 then given_at
            when given_at < '1970-01-01'::date + names.day_starts
                then delivery_date + 1 + given_at::time
            else delivery_date + (given_at - '1970-01-01'::timestamp)
        end as first_at
    from $table as given
    inner join days using (source_id, delivery_date)
    inner join spelt_names as names
        on given.product is not distinct from names.product
        and given.vehicle_id is not distinct from names.vehicle_id
    where delivery_date between $first_date and $last_date
)

select * exclude (given_at) replace ($dated_times)
from spelt
