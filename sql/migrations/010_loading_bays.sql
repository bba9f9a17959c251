-- data_contracts/inputs/ explains the column.
alter table depots add column loading_bays bigint;
