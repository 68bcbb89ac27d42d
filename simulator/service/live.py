"""The live page: the current plan, and the latest periods."""

from __future__ import annotations

from itertools import accumulate

from simulator.results import charts, words
from simulator.results.page import Section, templates
from simulator.results.reports import stock_section, tiles
from simulator.service.daemon import Snapshot


def live_page(snapshot: Snapshot, is_finished: bool) -> str:
    scenario, books, recent = snapshot
    standing, plant, periods = books.state.standing, books.state.plant, [past.period for past in recent]
    done = words.count(books.totals.periods, "period")
    answer = f"Finished after {done}." if is_finished else f"Running: {done} so far."
    sections = []
    if standing and periods:
        opens = plant.hour - sum(map(scenario.length, range(standing.made_in, plant.period)))
        starts = list(accumulate(map(scenario.length, range(standing.made_in, standing.through + 1)), initial=opens))
        names = list(scenario.machines), list(scenario.spec.items)
        schedule = charts.gantt(standing.plan.operations, *names, starts, standing.made_in, standing.frozen_until)
        foreseen = " ".join(map(words.shortage, standing.plan.shortages[:3]))
        sections = [
            Section("The current plan", f"Made at the start of period {standing.made_in}. {foreseen}", {"": schedule}),
            stock_section(scenario, periods, names[1]),
            Section(
                "Cost",
                figures={"": charts.costs([period.number for period in periods], [period.cost for period in periods])},
            ),
            Section(
                "Nervousness",
                figures={"": charts.nervousness({past.period.number: past.nervousness for past in recent})},
            ),
        ]
    content = {
        "title": scenario.name,
        "about": words.policy(scenario),
        "tiles": tiles(books.totals),
        "sections": sections,
    }
    return (
        templates().get_template("live.html").render(content, answer=[answer if sections else "Making the first plan."])
    )
