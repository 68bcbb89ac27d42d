"""The plant as the compiled scheduler reads it. Nothing here changes while it works.

Periods count from 0, and hours are on the plant's clock. A `first` and an `end` mark a slice of another table.
"""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.compiled.records import Record, Table

NONE = -1
IMMEDIATE, BY_BATCH, BY_LOT = range(3)  # when a machine lets go of its output


class Rules(Record):
    """What holds for the whole plant."""

    periods: int
    is_exact: bool  # stocks hold at every hour, and not only at the ends of periods
    average_holding: bool
    storage_capacity: float
    setups_span_buckets: bool
    once_each: bool
    one_item: bool
    whole_buckets: bool
    resets: bool
    has_orders: bool
    spare_knots: int  # that a move may add, where tanks and tools make it hard to foresee who must let whom pass
    miss_price: float  # of a unit of a target stock or a firm lot. It outweighs any cost
    overflow_price: float
    shortage_price: float  # of being late, where the scenario puts no price on that
    tie_break: float  # less than any cost that matters
    loosening_fee: float  # for each lot that leaves its place in an edited plan. Any other plan has none


class Window(Record):
    """A stretch in which a machine can work without a break. Each machine's last one has no length, and no period."""

    start: float
    end: float
    overtime: float  # the most hours by which it can be stretched
    machine_start: float  # its start in the machine's own hours
    worked: float  # the regular hours of all the machine's windows before it
    period: int
    epoch: int  # it rises wherever the machine loses its setup, as in an outage
    bucket: int
    slots: int  # the setups that may end in its bucket
    opens_bucket: bool
    closes_bucket: bool
    bucket_hours: float


class MachineRow(Record):
    first_window: int
    first_mode: int
    modes_end: int
    initial_mode: int
    first_lot: int
    call_slot: int  # the place after its last lot, which holds the batch that has been called off
    first_changeover: int
    changeover_stride: int  # from the row of one item to that of the next; 0 if the order makes no difference
    first_setup_need: int
    first_run_need: int
    needs_end: int
    loses_setup: bool
    never_stops: bool
    serves_calls: bool
    overtime_cost: float
    clean_every: float  # infinite if it needs no cleaning
    clean_hours: float
    clean_cost: float


class ModeRow(Record):
    """One process on one machine."""

    machine: int
    process: int
    product: int  # the stock point of its first output
    units: float  # of that, for each of its own
    rate: float
    unit_cost: float
    has_rules: bool
    is_kept: bool  # a planner has edited one of its process's lots, which no other lot is to make up for
    competes: bool  # with another machine, for a crew, a tool, a component or a tank
    least: float  # of a finished lot at full rate
    min_lot: float
    min_run_hours: float
    max_lot: float
    batch_size: float
    whole_units: bool
    batch_hours: float
    min_batch: float
    max_batch: float
    must_finish: bool  # even the horizon's end may not cut its lot short
    availability: int
    release_size: float
    longest_piece: float  # the quantity after which others get a turn at a tank that they share
    first_draw: int
    first_yield: int
    yields_end: int
    first_limit: int
    limits_end: int
    first_tool: int
    first_setup_check: int  # of all that its setup needs at once: the tools, and the machine's crew
    checks_end: int
    first_firm: int
    firm_end: int


class Link(Record):
    """A link ties a process to a stock point or a profile, by units for each unit made or for as long as it works."""

    target: int
    units: float


class Changeover(Record):
    hours: float
    cost: float


class ProfileRow(Record):
    """What a level that is followed by the hour stands for: free stock, room in a tank, or a crew or a tool."""

    stock: int  # NONE for a crew or a tool
    is_room: bool
    is_held: bool  # so what will come free in a later period is made already, and worth waiting for
    first_feeder: int  # of the modes that can raise it
    feeders_end: int


class StockRow(Record):
    free: int  # its profile, or NONE if nothing waits for it by the hour
    room: int
    column: int  # in the tables by period, or NONE if its cost is no more than a steady price for holding
    holding_cost: float
    lead_time: int
    hold_hours: float
    first_return: int
    returns_end: int
    shelf_life: int
    max_stock: float
    is_called: bool  # its users call its lots off as they need them
    first_maker: int
    makers_end: int
    loses_sales: bool
    lost_sale_cost: float
    waste_cost: float
    disposal_cost: float
    sends_at_once: bool
    has_curves: bool
    settled: int
    change_cost: float
    target: float
    first_terminal_line: int
    terminal_lines_end: int


class Terms(Record):
    """The figures of one stock point in one period."""

    demand: float
    ordered: float  # the part of it that is in orders
    orders_end: int  # of those that are due by then
    holding_cost: float
    backlog_cost: float
    forecast_backlog_cost: float  # which the curves of expected cost hold already
    safety_stock: float
    safety_cost: float
    previous: float  # what the last plan made, or less than nothing if it did not reach so far
    still_good: float  # of the opening stock
    to_dispose: float
    first_line: int
    lines_end: int


class Line(Record):
    """One of the straight lines of which a convex cost is the highest."""

    level: float
    slope: float


class OrderRow(Record):
    due: float
    quantity: float
    by_the_clock: bool
    backlog_cost: float  # less than nothing for that of its stock point
    weight: float
    is_promised: bool


class ReturnRow(Record):
    sent_by: float
    back: float


class FirmRow(Record):
    first_period: int
    period: int
    quantity: float


class TransferRow(Record):
    origin: int
    destination: int
    lead: int
    quantity: float
    most: float  # with its share of the room that is left on its lane
    unit_cost: float
    is_whole: bool
    yields_to_frozen_work: bool  # which draws on its origin in its period or later
    previous: int  # the last one of the same goods on the same lane, or NONE


class Plant(NamedTuple):
    rules: Rules
    starts: Table[float]  # of each period, and last the horizon's end
    machines: Table[MachineRow]
    windows: Table[Window]
    most_overtime: Table[float]  # by machine and period
    modes: Table[ModeRow]
    links: Table[Link]
    changeovers: Table[Changeover]
    profiles: Table[ProfileRow]
    mode_lists: Table[int]  # the feeders of profiles, and the makers of stock points
    stocks: Table[StockRow]
    closed_stocks: Table[int]  # those that have a column, in its order
    terms: Table[Terms]  # by period and column
    lines: Table[Line]
    orders: Table[OrderRow]
    returns: Table[ReturnRow]
    firm: Table[FirmRow]
    transfers: Table[TransferRow]  # in the order of leaving
    first_transfers: Table[int]  # of each period, and last their number
