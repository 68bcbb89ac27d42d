"""The keys under `today`: the real plant as it stands, for planning from there."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from lotloop_simulator.scenario.rows import Dated, Order
from lotloop_simulator.scenario.values import (
    EDIT,
    KEYS,
    Amount,
    Day,
    DayOrMoment,
    Length,
    Name,
    Number,
    Periods,
    Section,
    Text,
    Word,
)


class StockRow(Section):
    item: Name
    quantity: Number
    """Negative means backlog."""
    site: Name | None = None
    """It is needed where the item is stocked at several sites."""
    step: Name | None = None
    """For work in progress: the last step of the item's routing that it has been through."""
    expires: Day | None = None
    """A date in the last period in which it can be used."""


class ReceiptRow(Dated):
    id: Text | None = None
    """The id of the requisition that it came from, by which the next plan knows that that is placed."""
    item: Name


class OrderRow(Order):
    item: Name

    @property
    def is_promised(self) -> bool:
        """Return whether it must be on time at any cost. With a price of its own, it is weighed like any other."""
        return self.extra and self.backlog_cost is None


class FirmRow(Dated):
    """At least so much is made there in that period."""

    machine: Name
    item: Name
    step: Name | None = None
    """Of the item's routing, where the machine can do several."""


class EditRow(Section):
    """A change that was made on the board. The plan is made without these, and then takes them one after another."""

    edit: Annotated[Literal["move", "pin", "unpin", "order", "stop"], Word]
    machine: Name | None = None
    item: Name | None = None
    step: Name | None = None
    site: Name | None = None
    """An order needs this where its item is stocked at several sites."""
    date: DayOrMoment | None = None
    """When the lot or the stop begins, or the order falls due."""
    hour: Amount | None = None
    """This can stand in place of `date`, and is counted from the start of period 1."""
    quantity: Amount | None = None
    """This is an order's quantity, or a lot's new one. With 0, the lot is dropped."""
    was_machine: Name | None = None
    was_date: DayOrMoment | None = None
    was_hour: Amount | None = None
    """These three say where a lot was before it was moved, as far as that differs."""
    hours: Length | None = None
    """A stop lasts so many hours on the clock."""
    id: Name | None = None
    """The number of an order, or the name of a stop."""
    customer: Text | None = None


def _kind_of_firm_row(row: Any) -> str:
    return EDIT if isinstance(row, EditRow) or (isinstance(row, dict) and "edit" in row) else KEYS


FirmOrEdit = Annotated[Annotated[FirmRow, Tag(KEYS)] | Annotated[EditRow, Tag(EDIT)], Discriminator(_kind_of_firm_row)]


class WorkOrderRow(Dated):
    """Released work, of which the rest is made at the latest in the period of its date."""

    id: Text | None = None
    item: Name
    done: Amount = 0.0
    """What has been made of its quantity, at the step that it has reached."""
    step: Name | None = None
    """The step of the item's routing that it has reached."""
    machine: Name | None = None


class MachineToday(Section):
    setup: Name | None = None
    """The item or the process that it is set up for, or idle."""
    step: Name | None = None
    """Of that item's routing, where the machine can do several."""
    run_quantity: Amount | None = None
    """What the lot under way has made so far."""
    down_hours: Annotated[float, Field(ge=0, le=1e6)] = 0.0
    """From the plan's start until it is repaired."""
    since_cleaning: Amount | None = None
    """The hours for which it has run since its last clean."""


class TodaySpec(Section):
    date: DayOrMoment | None = None
    """The plan starts at the beginning of that day, or at that time."""
    period: Periods | None = None
    """In its place, where there is no history."""
    stock: list[StockRow] | None = None
    """Rows add up, and an item with none has none. Unless it is given, `initial_stock` holds."""
    receipts: list[ReceiptRow] = []
    """Open purchase orders, and output on its way. For an item with no supplier and no lead time, a work order."""
    work_orders: list[WorkOrderRow] = []
    orders: list[OrderRow] = []
    """Open customer orders."""
    machines: dict[Name, MachineToday] = {}
    firm: list[FirmOrEdit] = []
    """Lots that must be made, and what was changed on the board."""

    @property
    def edits(self) -> list[EditRow]:
        return [row for row in self.firm if isinstance(row, EditRow)]

    @property
    def firm_lots(self) -> list[FirmRow]:
        return [row for row in self.firm if isinstance(row, FirmRow)]

    def firm_renamed(self, name_of: Callable[[FirmRow], str]) -> list[FirmRow | EditRow]:
        """Return the firm rows with other names for their lots' items. An edit keeps the user's."""
        return [row.model_copy(update={"item": name_of(row)}) if isinstance(row, FirmRow) else row for row in self.firm]
