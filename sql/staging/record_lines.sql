-- One row is a line of deliveries or loadings in any version of any file, with its product and
-- truck spelt as the master data has them and a date on each of its times.
with versions as (
    select
        source_id,
        any_value(sources.saved_at_utc) as saved_at_utc,
        max(load_sources.load_id) as last_load_id
    from load_sources
    inner join sources using (source_id)
    where sources.table_name = '$table' and load_sources.load_id <= $load_id
    group by source_id
),

spelt as (
    select
        given.* replace (
            names.product_name as product,
            names.vehicle_name as vehicle_id,
            coalesce(given.vehicle_number, names.named_number) as vehicle_number
        ),
        names.product_key,
        given.rowid as line_id,
        versions.* exclude (source_id),
        versions.last_load_id = $load_id as is_present,
        coalesce($site is not null and given.product is not null and $litres_in_range, false)
            as is_usable,
        coalesce(arrived_at, $started, left_at) as given_at,
        -- A clock time before the truck's day starts is past midnight.
        case
            when year(given_at) > 1970 then given_at
            when given_at < '1970-01-01'::date + names.day_starts
                then delivery_date + 1 + given_at::time
            else delivery_date + (given_at - '1970-01-01'::timestamp)
        end as first_at
    from $table as given
    inner join versions using (source_id)
    inner join spelt_names as names
        on given.product is not distinct from names.product
        and given.vehicle_id is not distinct from names.vehicle_id
    where delivery_date between $first_date and $last_date
)

select * exclude (given_at) replace ($dated_times)
from spelt
