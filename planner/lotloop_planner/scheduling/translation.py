"""From a problem to the tables that the compiled scheduler reads."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from itertools import accumulate
from typing import Any

from lotloop_planner.compiled.records import record, table, table_from, table_of
from lotloop_planner.model.curve import Curve
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.orders import Order
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.process import Needs
from lotloop_planner.model.resources import all_needs, crew
from lotloop_planner.model.shelf_life import still_good
from lotloop_planner.model.stock_point import StockPoint
from lotloop_planner.model.transfers import by_period_of_leaving, lane_loads
from lotloop_planner.scheduling import tables
from lotloop_planner.scheduling.schedule import Setting
from lotloop_planner.scheduling.tables import BY_BATCH, BY_LOT, IMMEDIATE, NONE, Plant
from lotloop_planner.scheduling.windows import spans_of

Row = dict[str, Any]
AVAILABILITY = {"immediate": IMMEDIATE, "batch": BY_BATCH, "lot": BY_LOT}
MISS, OVERFLOW, SHORTAGE = 1e3, 1e4, 1e5  # times the dearest unit, so that they rank as in a `Score`
TIE_BREAK = 1e-8  # of the cost of making nothing
TANK_TURNS = 4  # in which machines that share a tank can empty it
LOOSENING_FEE = 0.1  # of a usual setup's cost


class Translation:
    """Numbers a problem's machines, modes, stock points and profiles, and fills the tables in that order."""

    def __init__(self, rest: Problem, setting: Setting, capacities: Mapping[str, int]) -> None:
        """`capacities` has the most lots of each machine's list."""
        self.rest, self.setting = rest, setting
        self.stocks = {name: number for number, name in enumerate(rest.stock_points)}
        self.processes = {name: number for number, name in enumerate(rest.processes)}
        pairs = [(name, process) for name, machine in rest.machines.items() for process in machine.makes]
        self.modes = {pair: number for number, pair in enumerate(pairs)}
        self.spans = {name: spans_of(rest, machine, setting.stops[name]) for name, machine in rest.machines.items()}
        self.first_lots = dict(zip(rest.machines, accumulate((size + 1 for size in capacities.values()), initial=0)))
        self.capacities = capacities

        items = rest.stock_points.values()
        self.closed = [item for item in items if self._needs_closing(item)]
        self.columns = {item.name: column for column, item in enumerate(self.closed)}
        leaving = by_period_of_leaving(setting.purchases).values()
        self.transfers = rest.with_suppliers(transfer for transfers in leaving for transfer in transfers)
        self._sent_at_once = {transfer.origin for transfer, _ in self.transfers if not transfer.lead}
        followed = [("free", item.name) for item in items if self._is_wanted_by_the_hour(item)]
        followed += [("room", item.name) for item in items if self._has_tank(item)]
        followed += [("resource", name) for name in rest.resources]
        self.profiles = {key: number for number, key in enumerate(followed)}

        self._links: list[Row] = []
        self._lines: list[Row] = []
        self._mode_lists: list[int] = []
        self._feeders: dict[int, list[int]] = {number: [] for number in self.profiles.values()}
        self._firm: list[Row] = []
        self.first_orders: list[int] = []  # by column
        self._users = self._machines_by_profile()
        self.plant = self._plant()

    def _is_wanted_by_the_hour(self, item: StockPoint) -> bool:
        return bool(self.rest.parents[item.name] or item.demand.orders or item.name in self._sent_at_once)

    def _needs_closing(self, item: StockPoint) -> bool:
        """Return whether the stock point costs anything but a steady price for holding, and a terminal value."""
        if item.name in self.setting.bought_to_suit:
            return False
        rest, demand = self.rest, item.demand
        if len(rest.linked[item.name]) > 1 or item.disposal_cost is not None:
            return True
        has_goals = item.safety_stock or item.expected or item.target_stock is not None
        is_sold = any(demand.quantities) or demand.backlog or demand.orders
        is_filled_blindly = item.max_stock is not None and (item.suppliers or item.lead_time or rest.timing != "exact")
        is_steady = len(set(item.holding_cost)) == 1 and not rest.average_holding and rest.storage_capacity is None
        is_compared = item.change_cost and item.previous
        return bool(has_goals or is_sold or is_filled_blindly or is_compared or item.shelf_life or not is_steady)

    def _has_tank(self, item: StockPoint) -> bool:
        if item.max_stock is None or item.name in self.setting.bought_to_suit:
            return False
        return self.rest.timing == "exact" or item.shelf_life != 1

    def _machines_by_profile(self) -> Counter[int]:
        """Return how many machines take from each profile."""
        users: Counter[int] = Counter()
        for machine in self.rest.machines.values():
            limits = {profile for process in machine.makes for profile, _ in self._limits(machine, process)}
            needs = {self.profiles["resource", name] for name in machine.resources if name in self.rest.resources}
            users.update(limits | needs)
        return users

    def _limits(self, machine: Machine, process: str) -> list[tuple[int, float]]:
        """Return the profiles that a run takes from, with the units for each of its own."""
        draws, yields = self.rest.postings(machine, process)
        limits = [(self.profiles["free", name], units) for name, units in draws.items()]
        for name, units in yields.items():
            if ("room", name) in self.profiles and not self.rest.stock_points[name].lead_time:
                limits.append((self.profiles["room", name], units))
        return limits

    def _plant(self) -> Plant:
        rest = self.rest
        machines, windows, changeovers = self._machines()
        modes = [
            self._mode(number, machine, process)
            for number, machine in enumerate(rest.machines.values())
            for process in machine.makes
        ]
        rules = self._rules()
        orders, terms = self._terms(rules["shortage_price"])
        stocks, returns = self._stocks()
        profiles = self._profiles()
        most_overtime = table(float, len(machines), rest.periods)
        for number, spans in enumerate(self.spans.values()):
            for span in (span for span in spans if span.overtime):
                most_overtime[number, span.period] = max(span.overtime, most_overtime[number, span.period])
        sent_in = [transfer.ordered_in for transfer, _ in self.transfers]
        return Plant(
            rules=record(tables.Rules, **rules),
            starts=table_of(float, rest.starts),
            machines=table_from(tables.MachineRow, machines),
            windows=table_from(tables.Window, windows),
            most_overtime=most_overtime,
            modes=table_from(tables.ModeRow, modes),
            links=table_from(tables.Link, self._links),
            changeovers=table_of(tables.Changeover, changeovers),
            profiles=table_from(tables.ProfileRow, profiles),
            mode_lists=table_of(int, self._mode_lists),
            stocks=table_from(tables.StockRow, stocks),
            closed_stocks=table_of(int, [self.stocks[item.name] for item in self.closed]),
            terms=table_from(tables.Terms, terms).reshape(len(self.closed), rest.periods).transpose().copy(),
            lines=table_from(tables.Line, self._lines),
            orders=table_from(tables.OrderRow, orders),
            returns=table_from(tables.ReturnRow, returns),
            firm=table_from(tables.FirmRow, self._firm),
            transfers=table_from(tables.TransferRow, list(self._transfer_rows())),
            first_transfers=table_of(int, [bisect_left(sent_in, period) for period in range(1, rest.periods + 2)]),
        )

    def _transfer_rows(self) -> Iterator[Row]:
        loads = lane_loads(self.transfers)
        latest: dict[tuple[str, str], int] = {}
        for index, (transfer, supplier) in enumerate(self.transfers):
            assert supplier.lane
            room = max(1.0, supplier.lane.capacity / loads[supplier.lane, transfer.ordered_in])
            frozen_draws = self.rest.stock_points[transfer.origin].booked.consumed[transfer.ordered_in - 1 :]
            yield {
                "yields_to_frozen_work": any(frozen_draws),
                "origin": self.stocks[transfer.origin],
                "destination": self.stocks[transfer.item],
                "lead": transfer.lead,
                "quantity": transfer.quantity,
                "most": max(transfer.quantity, supplier.rounded_down(transfer.quantity * room)),
                "unit_cost": supplier.price,
                "is_whole": bool(supplier.multiple),
                "previous": latest.get((transfer.item, transfer.supplier), NONE),
            }
            latest[transfer.item, transfer.supplier] = index

    def _rules(self) -> Row:
        rest = self.rest
        items = rest.stock_points.values()
        setups = [
            machine.changeovers.mean_to(name).cost for machine in rest.machines.values() for name in machine.makes
        ]
        unit_costs = [mode.unit_cost for machine in rest.machines.values() for mode in machine.makes.values()]
        dearest_unit = max([1e-3, *setups, *unit_costs, *(self._dearest_unit(item) for item in items)])
        idle_cost = sum(setups) + sum(self._dearest_unit(item) * sum(item.demand.quantities) for item in items)
        tie_break = TIE_BREAK * (1 + idle_cost / rest.periods)
        loosening_fee = LOOSENING_FEE * sum(setups) / max(1, len(setups)) + 10 * tie_break
        return {
            "periods": rest.periods,
            "is_exact": rest.timing == "exact",
            "average_holding": rest.average_holding,
            "storage_capacity": math.inf if rest.storage_capacity is None else rest.storage_capacity,
            "setups_span_buckets": rest.overlap_setups,
            "once_each": rest.rule.once_each,
            "one_item": rest.rule.one_item,
            "whole_buckets": rest.rule.whole_periods,
            "resets": rest.rule.resets,
            "has_orders": rest.has_orders,
            "spare_knots": 4 * any(kind != "free" for kind, _ in self.profiles),
            "miss_price": MISS * dearest_unit,
            "overflow_price": OVERFLOW * dearest_unit,
            "shortage_price": SHORTAGE * dearest_unit,
            "tie_break": tie_break,
            "loosening_fee": loosening_fee if self.setting.is_edited else 0.0,
        }

    @staticmethod
    def _dearest_unit(item: StockPoint) -> float:
        """Return about the most that holding a unit or lacking it can cost."""
        demand = item.demand
        late = (len(demand.quantities) * (order.backlog_cost or 0.0) for order in demand.orders)
        weight = max((1.0, *(order.weight for order in demand.orders)))
        shortage = max(sum(demand.backlog_cost or ()), demand.lost_sale_cost or 0.0, *late)
        return max(sum(item.holding_cost), weight * shortage)

    # Machines and their modes

    def _machines(self) -> tuple[list[Row], list[Row], list[tuple[float, float]]]:
        rows: list[Row] = []
        windows: list[Row] = []
        changeovers: list[tuple[float, float]] = []
        for name, machine in self.rest.machines.items():
            first_mode = self.modes[name, next(iter(machine.makes))]
            has_order = machine.changeovers.depend_on_order
            rows.append(
                {
                    "first_window": len(windows),
                    "first_mode": first_mode,
                    "modes_end": first_mode + len(machine.makes),
                    "initial_mode": self.modes[name, machine.setup] if machine.setup else NONE,
                    "first_lot": self.first_lots[name],
                    "call_slot": self.first_lots[name] + self.capacities[name],
                    "first_changeover": len(changeovers),
                    "changeover_stride": len(machine.makes) if has_order else 0,
                    "first_setup_need": self._add_needs(crew(machine, "setup")),
                    "first_run_need": self._add_needs(crew(machine, "run")),
                    "needs_end": len(self._links),
                    "loses_setup": machine.idle != "keep_setup",
                    "never_stops": machine.idle == "forbidden",
                    "serves_calls": not self.setting.called.isdisjoint(machine.makes),
                    "overtime_cost": machine.overtime_cost,
                    **dict(zip(("clean_every", "clean_hours", "clean_cost"), machine.cleaning or (math.inf, 0.0, 0.0))),
                }
            )
            spans = self.spans[name]
            worked = accumulate((span.end - span.start for span in spans), initial=0.0)
            windows += (span._asdict() | {"worked": hours} for span, hours in zip(spans, worked))
            sources = (None, *machine.makes) if has_order else (None,)
            changeovers += (machine.changeovers.between(before, item) for before in sources for item in machine.makes)
        return rows, windows, changeovers

    def _add_links(self, links: Iterable[tuple[int, float]]) -> int:
        """Add these to the table of links, and return the place of the first."""
        first = len(self._links)
        self._links += ({"target": target, "units": units} for target, units in links)
        return first

    def _add_needs(self, needs: Needs) -> int:
        resources = self.rest.resources
        return self._add_links((self.profiles["resource", name], units) for name, units in needs if name in resources)

    def _mode(self, number: int, machine: Machine, process: str) -> Row:
        rest, mode = self.rest, machine.makes[process]
        draws, yields = rest.postings(machine, process)
        availability = rest.product(process).availability
        limits = self._limits(machine, process)
        raised = [("room", name) for name in draws] + [("free", name) for name in yields]
        raised += [("free", item.name) for name in yields for item, lane in rest.outlets[name] if not lane.lead_time]
        for key in (*raised, *(("resource", name) for name, _ in mode.needs)):
            if key in self.profiles:
                self._feeders[self.profiles[key]].append(self.modes[machine.name, process])
        first_firm = len(self._firm)
        self._firm += (
            {"first_period": lot.periods[0] - 1, "period": lot.period - 1, "quantity": lot.quantity}
            for lot in machine.firm
            if lot.item == process
        )
        needs = all_needs(machine, "setup", process)
        is_shared = (self._users[profile] > 1 for profile, _ in limits)
        return {
            "machine": number,
            "process": self.processes[process],
            "product": self.stocks[rest.processes[process].product],
            "units": yields[rest.processes[process].product],
            "rate": mode.rate,
            "unit_cost": mode.unit_cost + sum(units * self._price(name) for name, units in draws.items()),
            "has_rules": mode.has_lot_rules,
            "is_kept": process in self.rest.set_by_hand,
            "competes": any(name in rest.resources for name, _ in needs) or any(is_shared),
            "least": mode.lot_range[0],
            "min_lot": mode.min_lot,
            "min_run_hours": mode.min_run_hours,
            "max_lot": mode.max_lot,
            "batch_size": mode.batch_size,
            "whole_units": mode.whole_units,
            "batch_hours": mode.batch_hours,
            "min_batch": mode.min_batch,
            "max_batch": mode.max_batch,
            "must_finish": is_finished(rest, process, keeps_setup_to_the_end=True),
            "availability": IMMEDIATE
            if availability == "batch" and (mode.batch_hours or not mode.release_size)
            else AVAILABILITY[availability],
            "release_size": mode.release_size,
            "longest_piece": min((self._turn_at_tank(name) / units for name, units in draws.items()), default=math.inf),
            "first_draw": self._add_links((self.stocks[name], units) for name, units in draws.items()),
            "first_yield": self._add_links((self.stocks[name], units) for name, units in yields.items()),
            "yields_end": len(self._links),
            "first_limit": self._add_links(limits),
            "limits_end": len(self._links),
            "first_tool": self._add_needs(mode.needs),
            "first_setup_check": self._add_needs(needs),
            "checks_end": len(self._links),
            "first_firm": first_firm,
            "firm_end": len(self._firm),
        }

    def _price(self, name: str) -> float:
        """Return what a unit that is drawn adds to the purchases, where those are yet to be made."""
        if name not in self.setting.bought_to_suit:
            return 0.0
        return min(supplier.price for supplier in self.rest.stock_points[name].suppliers)

    def _turn_at_tank(self, name: str) -> float:
        """Return the most that one machine may claim of a stock at a time. If it claimed all, others would starve."""
        most = self.rest.stock_points[name].max_stock
        if not most or self.rest.timing != "exact" or self._users[self.profiles["free", name]] < 2:
            return math.inf
        return max(
            [
                most / TANK_TURNS,
                *(units * by.makes[process].batch_size for by, process, units in self.rest.sources[name]),
            ]
        )

    def _add_modes(self, modes: Iterable[int]) -> int:
        first = len(self._mode_lists)
        self._mode_lists += modes
        return first

    def _profiles(self) -> list[Row]:
        return [
            {
                "stock": NONE if kind == "resource" else self.stocks[name],
                "is_room": kind == "room",
                "is_held": kind == "free" and self.rest.stock_points[name].hold_hours > 0,
                "first_feeder": self._add_modes(self._feeders[number]),
                "feeders_end": len(self._mode_lists),
            }
            for (kind, name), number in self.profiles.items()
        ]

    # Stock points

    def _add_curve(self, curve: Curve | None) -> int:
        first = len(self._lines)
        self._lines += ({"level": level, "slope": slope} for level, slope in (curve.lines if curve else ()))
        return first

    def _makers(self, name: str) -> list[int]:
        """Return the modes whose product this is."""
        sources = self.rest.sources[name]
        made_for_it = [source for source in sources if self.rest.processes[source.process].product == name]
        return [self.modes[source.machine.name, source.process] for source in made_for_it]

    def _stocks(self) -> tuple[list[Row], list[Row]]:
        rows: list[Row] = []
        returns: list[Row] = []
        for name, item in self.rest.stock_points.items():
            is_costed = name not in self.setting.bought_to_suit
            rows.append(
                {
                    "free": self.profiles.get(("free", name), NONE),
                    "room": self.profiles.get(("room", name), NONE),
                    "column": self.columns.get(name, NONE),
                    "holding_cost": item.holding_cost[0] if is_costed else 0.0,
                    "lead_time": item.lead_time,
                    "hold_hours": item.hold_hours,
                    "first_return": len(returns),
                    "returns_end": len(returns) + len(item.returns),
                    "shelf_life": item.shelf_life or 0,
                    "max_stock": math.inf if item.max_stock is None else item.max_stock,
                    "is_called": name in self.setting.called,
                    "first_maker": self._add_modes(self._makers(name)),
                    "makers_end": len(self._mode_lists),
                    "loses_sales": item.demand.loses_sales,
                    "lost_sale_cost": item.demand.lost_sale_cost or 0.0,
                    "waste_cost": item.expected.waste_price if item.expected else item.waste_cost,
                    "disposal_cost": item.disposal_cost or 0.0,
                    "sends_at_once": name in self._sent_at_once,
                    "has_curves": item.expected is not None,
                    "settled": item.expected.settled if item.expected else 0,
                    "change_cost": item.change_cost,
                    "target": -math.inf if item.target_stock is None else item.target_stock,
                    "first_terminal_line": self._add_curve(item.terminal_value if is_costed else None),
                    "terminal_lines_end": len(self._lines),
                }
            )
            returns += (line._asdict() for line in item.returns)
        return rows, returns

    def _terms(self, shortage_price: float) -> tuple[list[Row], list[Row]]:
        """Return the rows of all orders, and the terms of each stock point that is closed, period by period."""
        orders: list[Row] = []
        terms: list[Row] = []

        disposals = {order[:2]: -order.quantity for order in self.setting.purchases if order.kind == "disposal"}
        for item in self.closed:
            demand, expected = item.demand, item.expected
            self.first_orders.append(len(orders))
            orders += (_order_row(order) for order in demand.orders if order.is_overdue)
            has_safety = item.safety_stock and (not expected or expected.omits_safety)
            opening_good = still_good(item, [0.0] * self.rest.periods)
            for index, quantity in enumerate(demand.quantities):
                due = demand.orders_in(index + 1) if demand.orders else ()
                orders += map(_order_row, due)
                price = demand.backlog_cost[index] if demand.backlog_cost else 0.0
                terms.append(
                    {
                        "demand": quantity,
                        "ordered": sum(order.quantity for order in due),
                        "orders_end": len(orders),
                        "holding_cost": item.holding_cost[index],
                        "backlog_cost": price if demand.may_be_short else shortage_price,
                        "forecast_backlog_cost": price,
                        "safety_stock": item.safety_stock[index] if has_safety else 0.0,
                        "safety_cost": item.safety_cost[index] if has_safety else 0.0,
                        "previous": item.previous[index] if index < len(item.previous) else -1.0,
                        "still_good": opening_good[index],
                        "to_dispose": disposals.get((item.name, index + 1), 0.0),
                        "first_line": self._add_curve(expected.curves[index] if expected else None),
                        "lines_end": len(self._lines),
                    }
                )
        return orders, terms


def _order_row(order: Order) -> Row:
    return order._asdict() | {"backlog_cost": -1.0 if order.backlog_cost is None else order.backlog_cost}
