-- One row is a date for which there are orders, in the sources or remembered from them.
select distinct delivery_date from known_orders
