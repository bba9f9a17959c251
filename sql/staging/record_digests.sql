-- One row is a date with deliveries or loadings. The digest is equal wherever the rows are.
select delivery_date, sum(hash($columns, fault))::varchar as digest
from ($counted)
group by delivery_date
