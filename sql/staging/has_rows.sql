-- One row tells whether any load has read rows of the table.
select exists (select 1 from $table)
