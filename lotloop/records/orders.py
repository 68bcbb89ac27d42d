"""The purchases, transfers and disposals that the records hold, on the scenario's clock."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lotloop.errors import InputError, refuse
from lotloop.files.records.columns import NO_DATE, Columns
from lotloop.files.records.reading import Records
from lotloop.files.scenario import Scenario
from lotloop.records.log import periods_of
from lotloop_planner.model.plan import Purchase
from lotloop_simulator.plant.state import PlacedOrder

NEVER = 10**9  # the period in which an order arrives that is still open


def recorded_orders(scenario: Scenario, records: Records) -> list[Purchase]:
    """Return them all, each with the period in which it came."""
    orders: list[Purchase] = []
    if rows := records.deliveries:
        deliveries = zip(_orders(scenario, rows, "ordered"), rows.text("supplier"))
        orders += (order._replace(supplier=supplier) for order, supplier in deliveries)
    if records.transfers:
        orders += _transfers(scenario, records.transfers)
    if records.disposals:
        orders += _disposals(scenario, records.disposals)
    return orders


def as_placed(order: Purchase) -> PlacedOrder:
    """Return a recorded order as a shelf holds it. It is due when it came."""
    return PlacedOrder(order.ordered_in, order.period, order.period, order.quantity, order.supplier, bool(order.origin))


def _orders(scenario: Scenario, rows: Columns, placed_on: str) -> Iterator[Purchase]:
    placed = periods_of(scenario, rows.days[placed_on])
    arrived = np.where(rows.days["arrived"] == NO_DATE, NEVER, periods_of(scenario, rows.days["arrived"]))
    quantities = rows.figure("quantity").tolist()
    return map(Purchase, rows.text("item"), arrived.tolist(), quantities, (arrived - placed).tolist())


def _transfers(scenario: Scenario, rows: Columns) -> Iterator[Purchase]:
    """Of several lanes between two sites, a transfer took the one whose lead time is nearest to its own."""
    for place, (transfer, origin) in enumerate(zip(_orders(scenario, rows, "sent"), rows.text("origin"))):
        lanes = [lane for lane in scenario.suppliers.get(transfer.item, ()) if lane.origin == origin]
        if not lanes:
            what = f"no lane brings {origin} to {scenario.place_of(transfer.item).site}"
            raise InputError(*rows.says(np.array([place]), f"{what}. Add one to the scenario, or leave this row out."))
        gaps = [abs(lane.lead_time - transfer.lead) for lane in lanes]
        yield transfer._replace(supplier=lanes[gaps.index(min(gaps))].name, origin=origin)


def _disposals(scenario: Scenario, rows: Columns) -> Iterator[Purchase]:
    priced = [name for name, item in scenario.spec.items.items() if item.disposal_cost is not None]
    refuse(rows.says(~rows.has("item", *priced), "this item has no disposal_cost. Add one, or leave its rows out."))
    periods = periods_of(scenario, rows.days["date"]).tolist()
    return map(Purchase, rows.text("item"), periods, (-rows.figure("quantity")).tolist())
