-- One row is a cached leg between two of day_points, which are given by their places.
select
    origins.place as origin,
    destinations.place as destination,
    columns(lambda quantity: list_contains($quantities, quantity))
from road_legs
inner join day_points as origins on road_legs.from_point = origins.point
inner join day_points as destinations on road_legs.to_point = destinations.point
where road_legs.provider = $provider
