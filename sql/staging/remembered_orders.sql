-- One row is the number of sources whose orders are known for the date.
select count(*) from known_orders where delivery_date = $delivery_date
