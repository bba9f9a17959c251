-- data_contracts/inputs.py explains the column.
alter table depots add column loading_bays bigint;
