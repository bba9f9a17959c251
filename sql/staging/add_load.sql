insert into loads
select coalesce(max(load_id), 0) + 1, make_timestamp(epoch_us(now())), $first_date, $last_date
from loads
returning load_id
