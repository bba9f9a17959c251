from dataclasses import replace

import pytest
from geopy.extra.rate_limiter import RateLimiter

from connectors.roads.measure import measure_day
from models.errors import TransientFailure
from tests.connectors.roads.sites import refusals_of, sites_at, workspace_in
from tests.stand_in import stand_in

PLACES = {"1 Via Po": (45.6, 9.2), "2 Via Adda & Co": (45.7, 9.0), "Milan, Ohio": (41.3, -82.6)}


def answer(request):
    """As Nominatim does, or with the GeoJSON of Photon and Pelias."""
    address = request.query.get("q") or request.query["text"]
    if address == "overload":
        return 429, b""
    found = [PLACES[address]] if address in PLACES else []
    if request.path.startswith("/geo/search"):
        return 200, [{"lat": str(lat), "lon": str(lon), "display_name": ""} for lat, lon in found]
    features = [{"geometry": {"coordinates": p[::-1]}, "properties": {"name": ""}} for p in found]
    return 200, {"features": features}


@pytest.fixture
def geocoder(tmp_path):
    def workspace(**keys):
        usual = {"url": f"{server.url}/geo?key=t0ken", "min_delay_seconds": 0}
        return workspace_in(tmp_path, geocoder=usual | keys)

    with stand_in(answer) as server:
        server.workspace = workspace
        yield server


def addressed(*addresses):
    """The depot has an address too, but its coordinates stand."""
    depot, *stations = sites_at((45.5, 9.1), *[()] * len(addresses))
    named = (replace(site, address=a) for site, a in zip(stations, addresses, strict=True))
    return [replace(depot, address="Milan, Ohio"), *named]


@pytest.mark.parametrize("provider", ["nominatim", "photon", "pelias"])
def test_each_address_is_located_once(geocoder, provider):
    sites = addressed("1 Via Po", "2 Via Adda & Co", "1  Via\nPo")
    for _ in range(2):
        measured = measure_day(geocoder.workspace(provider=provider), sites, None, None)
        assert [site.latitude for site in measured.sites] == [45.5, 45.6, 45.7, 45.6]
        assert measured.travel.distance_km[0, 1] > 10
    assert [request.query["key"] for request in geocoder.requests] == ["t0ken"] * 2


def test_without_a_url_no_address_is_located(tmp_path):
    (refusal,) = refusals_of(workspace_in(tmp_path), addressed("1 Via Po"))
    assert "[geocoder]" in refusal


def test_unfound_and_misplaced_addresses_are_refused_by_name(geocoder):
    sites = addressed("1 Via Po", "Nowhere", "Milan, Ohio")
    unfound, misplaced = refusals_of(geocoder.workspace(), sites)
    assert 'station S2 has the address "Nowhere"' in unfound
    assert "(located by its address): station S3" in misplaced


def test_addresses_that_were_located_outlive_a_failure(geocoder):
    with pytest.raises(TransientFailure, match=r"geocoder .* 429"):
        measure_day(geocoder.workspace(), addressed("1 Via Po", "overload"), None, None)
    geocoder.requests.clear()
    assert measure_day(geocoder.workspace(), addressed("1 Via Po"), None, None).sites[1].latitude
    assert not geocoder.requests


def test_requests_keep_their_distance(geocoder, monkeypatch):
    sleeps = []
    monkeypatch.setattr(RateLimiter, "_clock", lambda _: sum(sleeps))
    monkeypatch.setattr(RateLimiter, "_sleep", lambda _, seconds: sleeps.append(seconds))
    sites = addressed("1 Via Po", "2 Via Adda & Co")
    measure_day(geocoder.workspace(min_delay_seconds=7), sites, None, None)
    assert sleeps == [7]
