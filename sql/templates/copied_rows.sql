-- One row is a reading or a sale that counts, as the latest pull left it.
select *
from $files
