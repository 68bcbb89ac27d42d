"""Customers' terms that no goods could meet, or that no order refers to."""

from __future__ import annotations

import re
from collections.abc import Iterator
from difflib import get_close_matches

from lotloop.errors import quoted
from lotloop.files.checks.contradictions import Faults
from lotloop_simulator.scenario.model import Scenario


def unservable_customers(scenario: Scenario) -> Faults:
    """Yield a fault for each customer that asks more life of an item than it has, or that orders spell otherwise."""
    customers = scenario.spec.customers
    bought = sorted(set(_purchases(scenario))) if customers else []
    for customer, item in bought:
        shelf_life = scenario.spec.items[item].shelf_life if item in scenario.spec.items else None
        if customer in customers and shelf_life and customers[customer].min_life >= shelf_life:
            what = f"is {customers[customer].min_life}, and even new {item} has only {shelf_life - 1} periods left"
            yield ("customers", customer, "min_life"), f"{what} after the one in which it comes. Lower it."
    named = {customer for customer, _ in bought}
    others = {" ".join(name.casefold().split()): name for name in named - customers.keys()}
    for customer in customers:
        if other := others.get(" ".join(customer.casefold().split())):
            what = f"is spelt {quoted(other)} in some orders, which would not get its terms."
            yield ("customers", customer), f"{what} Spell them alike, or list both."


def nearly_listed(scenario: Scenario, name: str) -> str | None:
    """Return the customer with terms whose name this one nearly is, though not by a number alone."""
    customers = {other.casefold(): other for other in scenario.spec.customers}
    if name in scenario.spec.customers:
        return None
    close = get_close_matches(name.casefold(), customers, cutoff=0.85)
    return next((customers[other] for other in close if re.findall(r"\d+", other) == re.findall(r"\d+", name)), None)


def doubtful_customers(scenario: Scenario) -> Iterator[str]:
    """Yield a notice for each customer of an order that may be a slip for one with terms."""
    for name in sorted({customer for customer, _ in _purchases(scenario)} if scenario.spec.customers else ()):
        if meant := nearly_listed(scenario, name):
            yield f"The orders of {quoted(name)} do not get the terms of {quoted(meant)}. Is that a slip?"


def _purchases(scenario: Scenario) -> Iterator[tuple[str, str]]:
    """Yield each customer with each item that it asks for."""
    for name, item in scenario.spec.items.items():
        yield from ((row.customer, name) for row in item.orders if row.customer)
        yield from ((customer, name) for customer in (scenario.history.customers_of(name) if scenario.history else ()))
    yield from ((row.customer, row.item) for row in scenario.spec.today.orders if row.customer)
