-- One row is the way from one point to another, as one provider measured it.
-- A point is its coordinates in millionths of a degree, packed into one number, so a site that
-- moves is measured again. There is no key, since an index would take longer than the measuring;
-- two runs that measure the same pair at once leave two equal rows.
create table road_legs (
    provider varchar not null,
    from_point bigint not null,
    to_point bigint not null,
    distance_km double not null,
    duration_minutes double,
    from_snap_metres double,
    to_snap_metres double
);

-- One row is where one geocoder placed an address.
create table located_addresses (
    provider varchar not null,
    address varchar not null,
    latitude double not null,
    longitude double not null,
    primary key (provider, address)
);
