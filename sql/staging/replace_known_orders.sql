delete from known_orders;

insert into known_orders by name
select * from known_now;
