-- Loads, the sources they read, and those sources' rows.
-- Rows are only ever added, except in known_orders, so a load stays as it was.

-- One row is a pull.
create table loads (
    load_id bigint primary key,
    loaded_at_utc timestamp not null,
    first_date date not null,
    last_date date not null
);

-- One row is one version of a file as read under certain settings, or one answer of the order
-- database. load_id is the load that read it first. An unreadable file has refusals and no rows.
create table sources (
    source_id varchar primary key,
    load_id bigint not null,
    table_name varchar not null,
    source_file varchar not null,
    warnings varchar[] not null,
    refusals varchar[] not null,
    stored_as varchar
);

-- One row is what a source orders for a date, or for no readable date (null).
-- litres is the reader's own total. rows_digest is equal where the rows are, in any file format.
create table source_days (
    source_id varchar not null,
    delivery_date date,
    litres double not null,
    rows_digest hugeint not null
);

-- One row is a source that the latest load to see a date found orders in.
-- was_asked tells whether a load was made for that date, rather than coming across it.
create table known_orders (
    delivery_date date not null,
    source_id varchar not null,
    load_id bigint not null,
    was_asked boolean not null
);

-- One row is a source that counts in a load: orders for a date, or master data (null date).
-- seen_in_load_id is older than load_id where the orders have left the source since.
create table load_sources (
    load_id bigint not null,
    delivery_date date,
    source_id varchar not null,
    seen_in_load_id bigint not null
);

-- One row is something that a load found about a source as a whole, for one of its dates.
create table notices (
    load_id bigint not null,
    delivery_date date not null,
    severity varchar not null,
    message varchar not null
);

-- In the tables below, one row is a row of a source. data_contracts/inputs.py explains the columns.

create table depots (
    load_id bigint not null,
    source_id varchar not null,
    depot_id varchar,
    name varchar,
    latitude double,
    longitude double,
    loading_minutes double,
    source_file varchar,
    source_row bigint,
    fault varchar
);

create table stations (
    load_id bigint not null,
    source_id varchar not null,
    station_id varchar,
    name varchar,
    latitude double,
    longitude double,
    address varchar,
    opens time,
    closes time,
    service_minutes double,
    allowed_classes varchar[],
    source_file varchar,
    source_row bigint,
    fault varchar
);

create table vehicles (
    load_id bigint not null,
    source_id varchar not null,
    vehicle_id varchar,
    compartments double[],
    fixed_cost double,
    cost_per_km double,
    trip_cost double,
    count bigint,
    depot_id varchar,
    max_km double,
    max_trips bigint,
    shift_start time,
    shift_end time,
    max_payload_kg double,
    metered boolean,
    vehicle_class varchar,
    available_from date,
    available_until date,
    source_file varchar,
    source_row bigint,
    fault varchar
);

create table products (
    load_id bigint not null,
    source_id varchar not null,
    product varchar,
    density_kg_per_litre double,
    aliases varchar[],
    source_file varchar,
    source_row bigint,
    fault varchar
);

create table orders (
    load_id bigint not null,
    source_id varchar not null,
    delivery_date date,
    station_id varchar,
    product varchar,
    litres double,
    order_id varchar,
    earliest time,
    latest time,
    priority bigint,
    source_file varchar,
    source_row bigint,
    fault varchar
);
