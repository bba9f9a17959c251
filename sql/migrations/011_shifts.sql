-- data_contracts/inputs/ explains the columns. A run keeps the rows of the roster near its day.
create table shifts (
    load_id bigint not null,
    source_id varchar not null,
    vehicle_id varchar,
    shift_start time,
    shift_end time,
    vehicle_number bigint,
    driver_id varchar,
    shift_cost double,
    available_days varchar,
    delivery_date date,
    driver_rules varchar,
    max_shift_minutes double,
    cost_per_hour double,
    day_off boolean,
    source_file varchar,
    source_row bigint,
    fault varchar,
    filtered_by varchar
);

-- What the sheets print of a station and of a product.
alter table stations add column phone varchar;
alter table stations add column notes varchar;
alter table products add column un_number varchar;

-- A lock may name one of its truck's shifts.
alter table locks add column shift_number bigint;
