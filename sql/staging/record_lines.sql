-- One row is a line of deliveries or loadings in some version of a file, with its product and truck
-- spelt as the master data has them, and a date on each of its times.
with spelt as (
    select
        given.* replace (
            names.product_name as product,
            names.vehicle_name as vehicle_id,
            coalesce(given.vehicle_number, names.named_number) as vehicle_number
        ),
        given.rowid as line_id,
        names.product_key,
        -- Spreadsheets drop leading zeros, and pandas adds ".0" in a column that has blanks.
        ltrim(regexp_replace(lower($reference), '\.0$$', ''), '0') as reference,
        versions.saved_at_utc,
        versions.last_load_id,
        versions.is_file_present,
        coalesce(arrived_at, $started, left_at) as given_at,
        -- A clock time before the truck's day starts is past midnight.
        case
            when year(given_at) <> 1970 then given_at
            when given_at < '1970-01-01'::date + names.day_starts
                then delivery_date + 1 + given_at::time
            else delivery_date + (given_at - '1970-01-01'::timestamp)
        end as first_at
    from $table as given
    inner join ($versions) as versions using (source_id, delivery_date)
    inner join spelt_names as names
        on given.product is not distinct from names.product
        and given.vehicle_id is not distinct from names.vehicle_id
    where delivery_date between $first_date and $last_date
)

select * exclude (given_at) replace ($dated_times)
from spelt
