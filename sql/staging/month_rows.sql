-- One row is a counted row. Where files overlap, the one loaded last counts, as it does for a plan.
select $columns
from ($counted)
qualify rank() over (
    partition by $dated_by, $series_by order by load_id desc, source_file desc
) = 1
