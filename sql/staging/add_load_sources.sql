-- The load's own dates, and those before them that its days are compared with.
insert into load_sources

select loads.load_id, known_orders.delivery_date, known_orders.source_id, known_orders.load_id
from known_orders
inner join loads
    on known_orders.delivery_date between loads.first_date - $history_days::integer and loads.last_date
where loads.load_id = $load_id

union all

select $load_id, null, unnest($master_source_ids::varchar[]), $load_id
