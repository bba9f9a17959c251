-- data_contracts/inputs/ explains the columns.
alter table readings add column level_percent double;
alter table sales add column tank_id varchar;
