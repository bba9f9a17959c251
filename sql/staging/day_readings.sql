-- One row is a tank's first or last reading on a recent day, in the order of time and then of
-- loading. Of two readings for one moment, the one loaded last counts.
with readings as (
    select
        *,
        struct_pack(
            read_at, station_id, product, tank_id, litres, level_percent, source_file, source_row,
            load_id
        ) as reading
    from ($counted)
),

ends as (
    select distinct unnest([
        arg_max(reading, (-epoch(read_at), load_id, source_file, source_row)),
        arg_max(reading, (read_at, load_id, source_file, source_row))
    ]) as reading
    from readings
    group by row_date, station_id, product, tank_id
)

select reading.*
from ends
order by reading.read_at, reading.load_id, reading.source_file, reading.source_row, reading.product
