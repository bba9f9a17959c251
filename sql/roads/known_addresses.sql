-- One row is one of $addresses that has been located before.
select
    address,
    latitude,
    longitude
from located_addresses
where provider = $provider and address in (select unnest($addresses))
