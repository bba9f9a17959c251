-- One row is when the workspace first pulled.
select min(loaded_at_utc) from loads
