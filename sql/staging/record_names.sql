-- One row is a product and a vehicle that deliveries or loadings name together, as they spell them.
select distinct product, vehicle_id
from $table
where load_id <= $load_id and delivery_date between $first_date and $last_date
order by all
