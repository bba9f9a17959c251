-- One row is a date with deliveries or loadings. Its digest changes with what any file has for that
-- date, and when such a file is taken away. Working out which lines count would cost far more.
select
    delivery_date,
    hash(list((source_file, digest, is_file_present) order by source_file, last_load_id)) as digest
from ($versions)
where is_changed
group by delivery_date
