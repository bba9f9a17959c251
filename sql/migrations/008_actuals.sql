-- What really happened. data_contracts/inputs/ explains the columns. A time that was given with
-- no date is held on 1970-01-01.
alter table stations add column customer varchar;

-- When the file was last saved, to the second. It orders the files that one load finds.
alter table sources add column saved_at_utc timestamp;

create table deliveries (
    load_id bigint not null,
    source_id varchar not null,
    delivery_date date,
    station_id varchar,
    product varchar,
    litres double,
    vehicle_id varchar,
    vehicle_number bigint,
    order_id varchar,
    arrived_at timestamp,
    unloaded_at timestamp,
    left_at timestamp,
    source_file varchar,
    source_row bigint,
    fault varchar,
    filtered_by varchar
);

create table loadings (
    load_id bigint not null,
    source_id varchar not null,
    delivery_date date,
    depot_id varchar,
    product varchar,
    litres double,
    vehicle_id varchar,
    vehicle_number bigint,
    document_id varchar,
    arrived_at timestamp,
    loaded_at timestamp,
    left_at timestamp,
    source_file varchar,
    source_row bigint,
    fault varchar,
    filtered_by varchar
);
