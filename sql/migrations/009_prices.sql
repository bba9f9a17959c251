-- data_contracts/inputs/ explains the columns. A run keeps the rows of both that were in force,
-- and gains purchases. Its days and routes gain product_cost and price_premium.
create table prices (
    load_id bigint not null,
    source_id varchar not null,
    depot_id varchar,
    product varchar,
    price_per_litre double,
    valid_from timestamp,
    source_file varchar,
    source_row bigint,
    fault varchar,
    filtered_by varchar
);

create table allocations (
    load_id bigint not null,
    source_id varchar not null,
    depot_id varchar,
    litres double,
    product varchar,
    valid_from date,
    source_file varchar,
    source_row bigint,
    fault varchar,
    filtered_by varchar
);
