insert into $table by name
select $load_id as load_id, * from new_rows
