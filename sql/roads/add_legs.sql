insert into road_legs by name
select
    $provider as provider,
    *
from new_legs
