-- A date that has rows in the sources takes those and no others. A date that has none keeps what
-- was known, unless it was never asked for and its file has been rewritten without it: that is a
-- mistyped date put right, not a day archived. A withdrawn date keeps nothing.
-- The board's file only adds to a date's other sources, and is remembered only while it is away.
create temporary table known_now as

with this_load as (
    select * from loads where load_id = $load_id
),

seen as (
    select
        source_days.delivery_date,
        source_days.source_id,
        present.source_file ilike 'orders/board-____-__-__.csv' as is_from_board
    from source_days
    inner join present using (source_id)
    where not present.is_copy and source_days.delivery_date is not null
),

asked_before as (
    select delivery_date from known_orders where was_asked
),

kept as (
    select known_orders.*
    from known_orders
    inner join sources using (source_id)
    cross join this_load
    where
        case
            when known_orders.delivery_date in (select delivery_date from withdrawn_days) then false
            -- The database is asked only about this load's dates, so elsewhere its silence says nothing.
            when sources.source_file = $database_name
                and known_orders.delivery_date not between this_load.first_date and this_load.last_date
                then true
            when sources.source_file ilike 'orders/board-____-__-__.csv'
                then sources.source_file not in (select source_file from present)
            when known_orders.delivery_date in (select delivery_date from seen where not is_from_board)
                then false
            else known_orders.was_asked
                or sources.source_file not in (select source_file from present where is_readable)
        end
),

combined as (
    select delivery_date, source_id, load_id from kept
    union all
    select delivery_date, source_id, $load_id from seen
)

select
    combined.*,
    combined.delivery_date between this_load.first_date and this_load.last_date
        or combined.delivery_date in (select delivery_date from asked_before) as was_asked
from combined
cross join this_load
