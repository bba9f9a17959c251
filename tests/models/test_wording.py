import pytest

from models.wording import closest, counted, did_you_mean, some_of


def test_counts_and_lists():
    assert [counted(n, "stop") for n in (0, 1, 1200)] == ["0 stops", "1 stop", "1,200 stops"]
    assert some_of("ABC", 3) == "A, B, C"
    assert some_of("ABCDE", 3) == "A, B, C and 2 more"


@pytest.mark.parametrize(
    ("typed", "meant"), [("C21", "C12"), ("DIESEL", "diesel"), ("disel", "diesel"), ("xyz", None)]
)
def test_the_likeliest_name(typed, meant):
    assert closest(typed, ["C1", "C2", "C12", "diesel"]) == meant


def test_a_name_that_lacks_its_last_words():
    assert closest("detour", ["url", "detour_factor"]) == "detour_factor"


def test_lost_zeros_are_explained():
    assert "leading zeros" in did_you_mean("7", ["007", "17"])
