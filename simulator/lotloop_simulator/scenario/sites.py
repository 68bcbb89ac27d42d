"""Writes out a scenario's sites. An item at a site becomes an item of its own, and so does a process there."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from lotloop_simulator.scenario.schema import ItemSpec, LaneSpec, MachineSpec, ProcessSpec, ScenarioSpec, StockSpec
from lotloop_simulator.scenario.today import TodaySpec

Key = tuple[str | int, ...]
ROWS = ("orders", "receipts", "forecasts", "safety_stocks")  # the keys of an item whose rows may each name a site
SUPPLY = ("supplier", "suppliers", "buy_cost")
ALTERNATIVES = (("backlog_cost", "lost_sale_cost", "fill_rate"), ("safety_stock", "safety_periods"), SUPPLY)


class Place(NamedTuple):
    """An item or a process, as the user knows it."""

    item: str
    site: str | None = None


class Route(NamedTuple):
    """One item's way along a lane."""

    lane: str  # its name
    terms: LaneSpec
    origin: str
    destination: str


@dataclass(frozen=True)
class Sites:
    """How the written-out scenario stands to the user's."""

    places: Mapping[str, Place] = field(default_factory=dict)  # by stock point or process
    routes: tuple[Route, ...] = ()
    origins: Mapping[Key, Key] = field(default_factory=dict)  # of the keys that the user has written elsewhere

    def __bool__(self) -> bool:
        return bool(self.places)

    def place_of(self, name: str) -> Place:
        return self.places.get(name, Place(name))

    def named(self, item: str, site: str | None) -> str:
        """Return the name of an item at a site. Where it has only one, that need not be given."""
        if not self.places:
            return item
        names = self._by_item.get(item, ())
        return names[0] if len(names) == 1 and not site else name_at(item, site)

    @cached_property
    def _by_item(self) -> dict[str, list[str]]:
        by_item: dict[str, list[str]] = {}
        for name, place in self.places.items():
            by_item.setdefault(place.item, []).append(name)
        return by_item


def name_at(item: str, site: str | None) -> str:
    return f"{item} at {site}" if site else item


def site_names(spec: ScenarioSpec) -> list[str]:
    """Return the sites that the scenario's items and machines name."""
    of_items = (site for item in spec.items.values() for site in item.sites)
    return list(dict.fromkeys((*of_items, *(row.site for row in spec.machines.values() if row.site))))


def site_of(spec: ScenarioSpec, machine: str) -> str | None:
    """Return where a machine stands. It need not say so if the plant has only one site."""
    if machine in spec.machines and spec.machines[machine].site:
        return spec.machines[machine].site
    sites = site_names(spec)
    return sites[0] if len(sites) == 1 else None


def recipe_of(spec: ScenarioSpec, name: str) -> ProcessSpec:
    """Return the process that a key of `makes` stands for."""
    if name in spec.processes:
        return spec.processes[name]
    components = spec.items[name].components if name in spec.items else {}
    return ProcessSpec.model_construct(inputs=components, outputs={name: 1.0})


def work_by_site(spec: ScenarioSpec) -> Iterator[tuple[Key, str, str | None]]:
    """Yield each item or process that a machine makes, with the key that says so and the machine's site."""
    sites = {machine: site_of(spec, machine) for machine in spec.machines}
    for machine, row in spec.machines.items():
        yield from ((("machines", machine, "makes", name), name, sites[machine]) for name in row.makes)
    for name, item in spec.items.items():
        for place, step in enumerate(item.routing):
            for machine in step.machines:
                key = "items", name, "routing", place, "machines", machine
                yield key, name, sites[machine] if machine in sites else site_of(spec, machine)


def stocked_at(spec: ScenarioSpec) -> dict[str, list[str]]:
    """Return each item's sites. One that lists none is stocked wherever a machine or a lane needs it."""
    needed: dict[str, dict[str | None, None]] = {name: {} for name in spec.items}
    for _, name, site in work_by_site(spec):
        recipe = recipe_of(spec, name)
        for item in (*recipe.inputs, *recipe.outputs):
            needed.get(item, {})[site] = None
    for lane in spec.lanes:
        for item in lane.items or ():
            needed.get(item, {}).update(dict.fromkeys((lane.source, lane.to)))
    first_site = site_names(spec)[:1]
    return {
        name: list(item.sites) or [site for site in needed[name] if site] or first_site
        for name, item in spec.items.items()
    }


def with_sites_written_out(spec: ScenarioSpec) -> tuple[ScenarioSpec, Sites]:
    """Return the scenario with no sites, and how to get back to the user's names."""
    return _Writer(spec).result() if site_names(spec) else (spec, Sites())


class _Writer:
    def __init__(self, spec: ScenarioSpec) -> None:
        self.spec = spec
        self.stocked = stocked_at(spec)
        self.made = {(name, site): None for _, name, site in work_by_site(spec)}
        self.yielded = {(item, site) for name, site in self.made for item in recipe_of(spec, name).outputs}
        self.places: dict[str, Place] = {}
        self.origins: dict[Key, Key] = {}

    def result(self) -> tuple[ScenarioSpec, Sites]:
        spec = self.spec
        items = {name_at(name, site): self._item(name, site) for name in spec.items for site in self.stocked[name]}
        processes = {
            name_at(name, site): self._process(name, site) for name, site in self.made if name in spec.processes
        }
        machines = {name: self._machine(name, row) for name, row in spec.machines.items()}
        sites = Sites(self.places, tuple(self._routes()), self.origins)
        keys = {"items": items, "processes": processes, "machines": machines, "today": self._today(sites)}
        return spec.model_copy(update=keys), sites

    def _item(self, name: str, site: str) -> ItemSpec:
        item, written = self.spec.items[name], name_at(name, site)
        own = item.sites.get(site, StockSpec())
        self.places[written] = Place(name, site)
        self.origins["items", written] = ("items", name)
        keys: dict[str, Any] = {"sites": {}, "components": {}, "routing": []}
        for group in ALTERNATIVES:
            if own.model_fields_set.intersection(group):
                keys |= {key: getattr(own, key) for key in group}
        for key in own.model_fields_set:
            keys[key] = getattr(own, key)
            self.origins["items", written, key] = ("items", name, "sites", site, key)
        for key in ROWS:
            shared = [row for row in getattr(item, key) if row.site in (None, site)]
            keys[key] = [*getattr(own, key), *shared]
        if (name, site) not in self.yielded:  # what comes by a lane has had its hold, and its lot is finished
            keys |= {"hold_hours": 0.0, "availability": "immediate", "lead_time": 0}
        if (name, site) in self.made:
            keys["components"] = _at(item.components, site)
            keys["routing"] = [
                step.model_copy(update={"machines": self._at_site(step.machines, site)}) for step in item.routing
            ]
        return item.model_copy(update=keys)

    def _at_site(self, machines: Mapping[str, Any], site: str) -> dict[str, Any]:
        return {name: row for name, row in machines.items() if site_of(self.spec, name) == site}

    def _process(self, name: str, site: str | None) -> ProcessSpec:
        process, written = self.spec.processes[name], name_at(name, site)
        self.places[written] = Place(name, site)
        self.origins["processes", written] = ("processes", name)
        return ProcessSpec.model_construct(inputs=_at(process.inputs, site), outputs=_at(process.outputs, site))

    def _machine(self, name: str, row: MachineSpec) -> MachineSpec:
        site = site_of(self.spec, name)
        for process in row.makes:
            self.origins["machines", name, "makes", name_at(process, site)] = ("machines", name, "makes", process)
        changeovers = [
            change
            if change.attribute
            else change.model_copy(update={"source": _work(change.source, site), "to": _work(change.to, site)})
            for change in row.changeovers
        ]
        wheel = row.wheel and [[name_at(process, site) for process in turn] for turn in row.wheel]
        setup = _work(row.initial_setup, site)
        keys = {"makes": _at(row.makes, site), "changeovers": changeovers, "wheel": wheel, "initial_setup": setup}
        return row.model_copy(update=keys | {"site": site})

    def _routes(self) -> Iterator[Route]:
        names: list[str] = []
        for lane in self.spec.lanes:
            names.append(f"{lane.source} to {lane.to}")
            name = names[-1] if names.count(names[-1]) == 1 else f"{names[-1]} ({names.count(names[-1])})"
            for item in self.spec.items if lane.items is None else dict.fromkeys(lane.items):
                if {lane.source, lane.to} <= set(self.stocked[item]):
                    yield Route(name, lane, name_at(item, lane.source), name_at(item, lane.to))

    def _today(self, sites: Sites) -> TodaySpec:
        """Return `today` with stock points and processes in the place of items and their sites."""
        today = self.spec.today
        firm = today.firm_renamed(lambda row: name_at(row.item, site_of(self.spec, row.machine)))
        machines = {
            name: row.model_copy(update={"setup": _work(row.setup, self._site_of_one(name))}) if row.setup else row
            for name, row in today.machines.items()
        }
        keys = {"receipts": _placed(today.receipts, sites), "orders": _placed(today.orders, sites), "firm": firm}
        stock = today.stock and _placed(today.stock, sites)
        return today.model_copy(update=keys | {"stock": stock, "machines": machines})

    def _site_of_one(self, machine: str) -> str | None:
        """Return the site of a machine that may be one of several that are alike."""
        return site_of(self.spec, machine if machine in self.spec.machines else machine.rpartition("-")[0])


def _at(by_name: Mapping[str, Any], site: str | None) -> dict[str, Any]:
    return {name_at(name, site): value for name, value in by_name.items()}


def _work(name: str, site: str | None) -> str:
    return name if name == "idle" else name_at(name, site)


def _placed(rows: Iterable[Any], sites: Sites) -> list[Any]:
    return [row.model_copy(update={"item": sites.named(row.item, row.site)}) for row in rows]
