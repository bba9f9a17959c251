from models.day import Lock


def stops_of(routes):
    """The rows that name these trips as they are."""
    return [
        Lock(
            route.vehicle_id,
            stop.station_id,
            route.vehicle_number,
            route.trip_number,
            stop_number=number,
            depot_id=route.depot_id,
            litres=stop.litres,
            shift_number=route.shift_number,
        )
        for route in routes
        for number, stop in enumerate(route.stops, 1)
    ]
