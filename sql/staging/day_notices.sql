-- One row is something that the load found about a source and that bears on the day.
select severity, message
from notices
where load_id = $load_id and delivery_date = $delivery_date
order by rowid
