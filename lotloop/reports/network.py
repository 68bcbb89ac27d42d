"""The picture of a plant's network: suppliers, stocks, processes and lanes, with what has flowed between them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from lotloop.files.scenario import Scenario
from lotloop.reports import charts, sentences
from lotloop.reports.layers import Point, laid_out
from lotloop.reports.page import Figure, Section
from lotloop_planner.model.plan import Operation, Purchase

MOST_NODES = 70  # in one picture
MOST_PICTURES = 40
ROW_HEIGHT = 56  # pixels
ARROW_AT = 0.62  # of a link's last stretch, so that two links in opposite ways can be told apart
SYMBOLS = {"supplier": "diamond", "stock": "circle", "process": "square", "site": "hexagon"}
USED, UNUSED = "#5b6675", "#c3c9d1"


class Node(NamedTuple):
    kind: Literal["supplier", "stock", "process", "site"]
    name: str
    site: str | None = None


class Link(NamedTuple):
    source: Node
    target: Node
    is_lane: bool = False
    is_by_product: bool = False


Flows = Mapping[Link, float]


def network_section(scenario: Scenario, operations: Iterable[Operation], orders: Iterable[Purchase]) -> Section:
    """Return the section with the picture. It is empty for a plant with no processes, sites or choice of suppliers."""
    spec = scenario.spec
    if not (spec.processes or scenario.sites or any(item.suppliers for item in spec.items.values())):
        return Section("The network")
    flows = flows_of(scenario, operations, orders)
    pictures: dict[str, Flows] = {"The whole plant": flows} if len(_nodes(flows)) <= MOST_NODES else _by_product(flows)
    if between_sites := _between_sites(flows):
        pictures["Sites and lanes"] = between_sites
    text = (
        "Goods flow along the arrows, from suppliers (◆) through stocks (●) and processes (■). Lanes are dashed, "
        "and what is not used is pale. Point at an arrow for its quantity."
    )
    return Section("The network", text, {title: _picture(own) for title, own in pictures.items() if own})


def flows_of(scenario: Scenario, operations: Iterable[Operation], orders: Iterable[Purchase]) -> dict[Link, float]:
    """Return each link of the network, with the units that this work and these orders move along it."""
    made = defaultdict[str, float](float)
    for op in operations:
        made[op.item] += op.quantity
    ordered = defaultdict[tuple[str, str], float](float)
    for order in orders:
        ordered[order.item, order.supplier] += max(0.0, order.quantity)

    def stock(name: str) -> Node:
        return Node("stock", *scenario.sites.place_of(name))

    flows: dict[Link, float] = {}
    for name, suppliers in scenario.suppliers.items():
        for supplier in suppliers:
            called = scenario.supplier_called(name, supplier.name) or "Supplier"
            source = stock(supplier.origin) if supplier.origin else Node("supplier", called)
            link = Link(source, stock(name), bool(supplier.origin))
            flows[link] = flows.get(link, 0.0) + ordered[name, supplier.name]
    for name in dict.fromkeys(name for machine in scenario.machines.values() for name in machine.makes):
        process, node = scenario.processes[name], Node("process", *scenario.sites.place_of(name))
        flows |= {Link(stock(item), node): units * made[name] for item, units in process.inputs.items()}
        for item, units in process.outputs.items():
            flows[Link(node, stock(item), is_by_product=item != process.product)] = units * made[name]
    return flows


def _nodes(links: Iterable[Link]) -> list[Node]:
    return list(dict.fromkeys(node for link in links for node in (link.source, link.target)))


def _between_sites(flows: Flows) -> Flows:
    """Return the lanes alone, each with the units of all its items."""
    lanes = defaultdict[Link, float](float)
    for link, quantity in flows.items():
        if link.is_lane:
            ends = (Node("site", str(node.site), node.site) for node in (link.source, link.target))
            lanes[Link(next(ends), next(ends), True)] += quantity
    return lanes


def _by_product(flows: Flows) -> dict[str, Flows]:
    """Return, for each item that goes into no other, the links that lead to it. The nearest are kept, if many do.

    What many processes shed, such as scrap, is not followed back to them all.
    """
    into = defaultdict[Node, list[Link]](list)
    for link in flows:
        into[link.target].append(link)
    drawn = {link.source.name for link in flows if link.target.kind == "process"}
    ends = defaultdict[str, list[Node]](list)
    for node in into:
        if node.kind == "stock" and node.name not in drawn:
            ends[node.name].append(node)
    pictures: dict[str, Flows] = {}
    for name, reached in list(ends.items())[:MOST_PICTURES]:
        for node in reached:  # it grows as the walk goes on
            is_shed_by_many = sum(link.is_by_product for link in into.get(node, ())) > 1
            for link in into.get(node, ()):
                is_followed = not (link.is_by_product and is_shed_by_many)
                if is_followed and link.source not in reached and len(reached) < MOST_NODES:
                    reached.append(link.source)
        links = {link: flows[link] for node in reached for link in into.get(node, ()) if link.source in reached}
        if links:
            pictures[name] = links
    return pictures


def _picture(flows: Flows) -> Figure:
    nodes = sorted(_nodes(flows), key=lambda node: node.site or "")
    by_products = {(link.source, link.target) for link in flows if link.is_by_product}
    layout = laid_out(nodes, [(link.source, link.target) for link in flows], minor=by_products)
    columns, rows = zip(*(point for path in layout.paths for point in path))
    hidden = {"visible": False, "fixedrange": False}
    return charts.figure(
        [*_links(flows, layout.paths), *_markers(nodes, layout.places)],
        "",
        "",
        round(100 + ROW_HEIGHT * (1 + max(rows) - min(rows))),
        xaxis=hidden | {"range": [-0.5, max(columns) + 0.5]},
        yaxis=hidden | {"range": [max(rows) + 0.6, min(rows) - 0.7]},
        hovermode="closest",
    )


def _links(flows: Flows, paths: Sequence[list[Point]]) -> Iterator[dict[str, Any]]:
    """Yield a trace for each look that links have. Each link is a line with an arrow on its last stretch."""
    by_look = defaultdict[tuple[bool, bool], list[tuple[float | None, float | None, int, str]]](list)
    for (link, quantity), (*path, (to_x, to_y)) in zip(flows.items(), paths):
        x, y = path[-1]
        bend = 0.0 if to_x > x else -0.3  # away from a link that runs the other way
        told = f"{_called(link.source)} → {_called(link.target)}: {sentences.quantity(quantity)}"
        arrow = x + ARROW_AT * (to_x - x), y + ARROW_AT * (to_y - y) + bend, 12, charts.label(told)
        points = [*((*point, 0, "") for point in path), arrow, (to_x, to_y, 0, ""), (None, None, 0, "")]
        by_look[quantity > 0, link.is_lane] += points
    for (is_used, is_lane), own in sorted(by_look.items()):
        xs, ys, sizes, texts = zip(*own)
        colour = USED if is_used else UNUSED
        yield {
            "type": "scatter",
            "mode": "lines+markers",
            "x": xs,
            "y": ys,
            "line": {"color": colour, "width": 1.4, "dash": "dash" if is_lane else "solid"},
            "marker": {"symbol": "arrow", "angleref": "previous", "size": sizes, "color": colour, "opacity": 1},
            "hovertext": texts,
            "hoverinfo": "text",
            "showlegend": False,
        }


def _markers(nodes: Sequence[Node], places: Mapping[Hashable, Point]) -> Iterator[dict[str, Any]]:
    """Yield a trace for each site, in its own colour."""
    for number, site in enumerate(dict.fromkeys(node.site for node in nodes)):
        own = [node for node in nodes if node.site == site]
        yield {
            "type": "scatter",
            "mode": "markers+text",
            "name": charts.label(site or ""),
            "x": [places[node][0] for node in own],
            "y": [places[node][1] for node in own],
            "text": [charts.label(node.name) for node in own],
            "textposition": "top center",
            "marker": {
                "symbol": [SYMBOLS[node.kind] for node in own],
                "size": 16,
                "color": charts.COLOURS[number % len(charts.COLOURS)],
            },
            "hovertext": [charts.label(_called(node)) for node in own],
            "hoverinfo": "text",
            "showlegend": bool(site),
        }


def _called(node: Node) -> str:
    return f"{node.name} at {node.site}" if node.site and node.kind != "site" else node.name
