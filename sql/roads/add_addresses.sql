insert or ignore into located_addresses by name
select
    $provider as provider,
    *
from new_addresses
