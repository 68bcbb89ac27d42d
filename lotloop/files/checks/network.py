"""Faults in processes, suppliers, sites and lanes. Those of sites must be found before the sites are written out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from lotloop.errors import listed, quoted
from lotloop.files.checks.contradictions import Faults, unknown
from lotloop.files.document.values import Key
from lotloop_simulator import limits
from lotloop_simulator.scenario.schema import ItemSpec, ProcessSpec, ScenarioSpec, StockSpec, SupplierSpec
from lotloop_simulator.scenario.sites import (
    ROWS,
    SUPPLY,
    name_at,
    recipe_of,
    site_names,
    site_of,
    stocked_at,
    work_by_site,
)


def network_faults(spec: ScenarioSpec) -> Faults:
    """Yield the faults of a scenario as the user wrote it. Each kind is sought only if those before it are sound."""
    faults = [(("processes", name, *key), text) for name in spec.processes for key, text in _process(spec, name)]
    for name, item in spec.items.items():
        faults += ((("items", name, *key), text) for key, text in _suppliers(item, item))
        for site, own in item.sites.items():
            faults += ((("items", name, "sites", site, *key), text) for key, text in _suppliers(own, item))
    faults += _lanes(spec)
    yield from faults or list(_machines(spec)) or _sites(spec)


def _process(spec: ScenarioSpec, name: str) -> Faults:
    process = spec.processes[name]
    for side in ("inputs", "outputs"):
        for item in getattr(process, side):
            yield from unknown((side, item, ""), item, spec.items, "an item", "has")
    if name == "idle":
        yield (), "has the name that stands for a machine with no setup. Give the process another."
    elif name in spec.items and (spec.product_of(name) != name or spec.items[name].components):
        yield (), f"has the name of an item, so `makes: {name}` could mean either. Give the process another."
    elif not any(name in machine.makes for machine in spec.machines.values()):
        strange = {made for row in spec.machines.values() for made in row.makes} - {*spec.items, *spec.processes}
        like = "".join(f" Is {quoted(other)} meant for it?" for other in get_close_matches(name, sorted(strange), 1))
        yield (), f"is in no machine's `makes`, so it can never run.{like} Add it to one, or leave it out."
    if all(item in spec.items for item in process.outputs):
        yield from _outputs(spec, name, process)


def _outputs(spec: ScenarioSpec, name: str, process: ProcessSpec) -> Faults:
    """All outputs come free together, by the rules of the first."""
    product_name = spec.product_of(name)
    product = spec.items[product_name]
    for output, units in process.outputs.items():
        item, key = spec.items[output], ("outputs", output)
        if item.routing:
            yield key, "has a routing, which says how it is made. Keep one of the two."
        elif item.whole_units and not product.whole_units:
            yield key, f"has whole_units, and {product_name} has not. Put {output} first among the outputs."
        elif item.whole_units and not units.is_integer():
            yield key, f"({units:g}) must be whole, since {output} has whole_units. Count the process in larger units."
        elif "availability" in item.model_fields_set and item.availability != product.availability:
            yield key, f"has another availability than {product_name}, with which it comes. Give them the same."


def _suppliers(stock: StockSpec, item: ItemSpec) -> Faults:
    if stock.suppliers and (stock.supplier or stock.buy_cost is not None):
        yield ("suppliers",), "takes the place of supplier and buy_cost. Keep one of them."
    names = [row.name for row in stock.suppliers]
    for index, row in enumerate(stock.suppliers):
        if not row.name:
            yield ("suppliers", index, "name"), "is missing. Give each of an item's suppliers a name."
        elif row.name in names[:index]:
            yield (
                ("suppliers", index, "name"),
                f"repeats {quoted(row.name)}. Give its prices in one row, under `prices`.",
            )
    rows: dict[Key, SupplierSpec] = {("suppliers", index): row for index, row in enumerate(stock.suppliers)}
    for key, row in (rows | ({("supplier",): stock.supplier} if stock.supplier else {})).items():
        yield from (((*key, *own), text) for own, text in _terms(row, item.whole_units))


def _terms(row: SupplierSpec, is_whole: bool) -> Faults:
    if row.prices and "price" in row.model_fields_set:
        yield ("prices",), "takes the place of price. Keep one of the two."
    for smaller, larger in pairwise(sorted(row.prices, key=lambda price: price.least)):
        if smaller.least == larger.least:
            yield ("prices",), f"has two prices from {larger.least:g}. Keep one."
        elif larger.price > smaller.price:
            what = f"rises to {larger.price:g} from {larger.least:g} units"
            yield (
                ("prices",),
                f"{what}. For a dearer source beyond a quantity, add a supplier, and give this a capacity.",
            )
    if is_whole and not row.multiple.is_integer():
        yield ("multiple",), f"({row.multiple:g}) must be whole, since the item has whole_units."
    smallest = max(row.min_order, row.multiple, float(is_whole), min((price.least for price in row.prices), default=0))
    if row.multiple:
        smallest = -(-smallest // row.multiple) * row.multiple
    if row.capacity is not None and row.capacity < smallest:
        yield ("capacity",), f"({row.capacity:g}) is below the smallest order ({smallest:g}). Raise it."


def _lanes(spec: ScenarioSpec) -> Faults:
    sites = site_names(spec)
    if len(sites) > limits.SITES:
        yield ("items",), f"have {len(sites):,} sites, above the limit of {limits.SITES:,}. Plan fewer at once."
    if spec.lanes and not sites:
        yield ("lanes",), "join sites, and there are none. Give each machine its `site`, and each item its `sites`."
        return
    for index, lane in enumerate(spec.lanes):
        yield from unknown(("lanes", index, "from"), lane.source, sites, "a site of any item or machine")
        yield from unknown(("lanes", index, "to"), lane.to, sites, "a site of any item or machine")
        if lane.source == lane.to:
            yield (
                ("lanes", index, "to"),
                f"is {quoted(lane.to)}, where the lane begins. Give the site that it leads to.",
            )
        for place, name in enumerate(lane.items or ()):
            key = "lanes", index, "items", place
            yield from unknown(key, name, spec.items, "an item")
            stocked = spec.items[name].sites if name in spec.items else {}
            for site in (site for site in (lane.source, lane.to) if stocked and site in sites and site not in stocked):
                yield key, f"is {quoted(name)}, which is not stocked at {site}. Add {site} to items.{name}.sites."


def _not_stocked(item: str, site: str, stocked: Iterable[str]) -> str:
    """Return the complaint about work at a site that does not stock one of its items. The site may be misspelt."""
    alike = (other for other in stocked if get_close_matches(other.casefold(), [site.casefold()], cutoff=0.8))
    question = "".join(f" Is {quoted(other)} meant?" for other in alike)
    mend = f"Add {site} to items.{item}.sites, or correct the site."
    return f"needs {item} at {site}, where it is not stocked.{question} {mend}"


def _machines(spec: ScenarioSpec) -> Faults:
    """Where there are sites, each machine stands at one that stocks all that it draws and yields."""
    sites = site_names(spec)
    if not sites:
        return
    for name in (name for name in spec.machines if not site_of(spec, name)):
        yield ("machines", name, "site"), f"is missing, and the plant has several: {listed(sites, 5)}. Add it."
    for key, name, site in work_by_site(spec):
        if key[0] == "machines":
            yield from unknown((*key, ""), name, {*spec.items, *spec.processes}, "an item or a process", "has")
        elif not site and key[-1] not in spec.machines:
            yield (*key, ""), f"has {quoted(str(key[-1]))}, which has no site. Add it to `machines`, with its `site`."
        recipe = recipe_of(spec, name)
        for part in (part for part in (*recipe.inputs, *recipe.outputs) if part in spec.items and site):
            if spec.items[part].sites and site not in spec.items[part].sites:
                yield key, _not_stocked(part, site or "", spec.items[part].sites)
    for name, item in spec.items.items():
        for part in item.components:
            yield from unknown(("items", name, "components", part, ""), part, spec.items, "an item", "has")
        steps = [
            (place, {site_of(spec, machine) for machine in step.machines}) for place, step in enumerate(item.routing)
        ]
        used = {site for _, at in steps for site in at if site}
        for place, at in ((place, at) for place, at in steps if at and None not in at and at != used):
            mend = "A routing stays at one site. To send work on, make what goes there an item of its own."
            yield ("items", name, "routing", place), f"has no machine at {min(used - at)}. {mend}"


def _sites(spec: ScenarioSpec) -> Faults:
    sites = site_names(spec)
    stocked = stocked_at(spec) if sites else dict.fromkeys(spec.items, sites)
    for name, item in spec.items.items():
        yield from ((("items", name, *key), text) for key, text in _by_site(name, item, stocked[name], len(sites)))
    for kind in ("stock", "receipts", "orders"):
        for index, row in enumerate(getattr(spec.today, kind) or ()):
            if row.item in stocked:
                yield from _row(("today", kind, index), row, row.item, stocked[row.item])
    names = Counter(name_at(name, site) for name, own in stocked.items() for site in own)
    for name in (name for name, count in names.items() if count > 1):
        yield ("items",), f"have two that are called {quoted(name)} once their sites are added. Give one another name."
    if len(names) > limits.ITEMS:
        yield ("items",), f"are {len(names):,} over all sites, above the limit of {limits.ITEMS:,}. Plan fewer at once."


def _by_site(name: str, item: ItemSpec, stocked: Sequence[str], sites: int) -> Faults:
    """Demand, stock and suppliers belong to one site."""
    misplaced = ["demand"] * (bool(item.demand) and (sites > 1 or bool(item.sites)))
    if item.sites or len(stocked) > 1:
        misplaced += ["initial_stock"] * bool(item.initial_stock)
        misplaced += ["forecast"] * isinstance(item.forecast, list)
    if item.sites:
        misplaced += [key for key in SUPPLY if getattr(item, key) not in (None, [])]
    for key in misplaced:
        yield (key,), f"has no site. Give it for each, as in `sites: {{{stocked[0]}: {{{key}: ...}}}}`."
    for key in ROWS:
        for index, row in enumerate(getattr(item, key)):
            yield from _row((key, index), row, name, stocked)
        for site, own in item.sites.items():
            for index in (index for index, row in enumerate(getattr(own, key)) if row.site not in (None, site)):
                yield ("sites", site, key, index, "site"), f"is not {site}, under which it stands. Leave it out."


def _row(key: Key, row: Any, item: str, stocked: Iterable[str]) -> Faults:
    stocked = list(stocked)
    if row.site and not stocked:
        yield (*key, "site"), "is given, but the plant has no sites. Leave it out, or give the item its `sites`."
    elif row.site:
        yield from unknown((*key, "site"), row.site, stocked, f"a site of {item}")
    elif len(stocked) > 1:
        yield (*key, "site"), f"is missing, and {item} is stocked at {listed(stocked, 5)}. Add it."
