"""How many working hours an outage takes from a machine that has shifts."""

import pytest
from pytest import approx

import lotloop
from tests.tools import case

SERVICE = case("defaults/service-on-a-working-day")
DAILY = {"period": "day", "period_hours": 24, "periods": 5, "machines.lathe.capacity": 8}
DAILY["items.hub.demand"] = [0, 0, 0, 0, 400]


def window(earliest, latest, hours=8):
    return {"machines.lathe.outages": [{"name": "service", "hours": hours, "earliest": earliest, "latest": latest}]}


@pytest.mark.parametrize(
    ("settings", "short"),
    [
        ({}, 90),
        ({"shifts": None, "period_hours": 40}, 90),
        (window("2027-03-02", "2027-03-02", hours=3), 40),
        (window("2027-03-02", "2027-03-03", hours=48), 170),
        (window("2027-03-02", "2027-03-05"), 80),  # last thing on Friday, so that no setup follows
        (window("2027-03-05", "2027-03-06"), 0),  # on Saturday
        (window("2027-03-02T18:00", "2027-03-03T06:00"), 10),  # at night, which costs only the setup
    ],
    ids=str,
)
def test_a_service_takes_the_shift_of_its_day_unless_its_window_has_times_or_a_day_off(settings, short):
    assert lotloop.plan(SERVICE, settings).stocks.backlog.sum() == approx(short, abs=0.05)


@pytest.mark.parametrize(
    ("calendar", "short"),
    [
        ({"period_hours": 168}, 80),  # the setup that follows falls in the next week
        ({"period_hours": 168} | window("2027-03-03", "2027-03-04", hours=48), 160),
        ({"period_hours": 168} | window("2027-03-01", "2027-03-01", hours=24), 90),
        ({"period_hours": 168} | window("2027-03-05", "2027-03-06"), 0),
        (DAILY, 90),
        ({"period_hours": 60} | window("2027-03-05", "2027-03-05"), 80),
    ],
    ids=str,
)
def test_so_it_does_on_a_machine_that_has_a_capacity_in_place_of_shifts(calendar, short):
    settings = {"shifts": None, "machines.lathe.capacity": 40} | calendar
    assert lotloop.plan(SERVICE, settings).stocks.backlog.sum() == approx(short)
