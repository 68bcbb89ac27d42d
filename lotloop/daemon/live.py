"""The live page: the current plan, and the latest periods."""

from __future__ import annotations

from lotloop.daemon.daemon import Snapshot
from lotloop.reports import charts, sentences
from lotloop.reports.gantt import gantt
from lotloop.reports.page import Section, content, templates
from lotloop.reports.run import stock_section, tiles


def live_page(snapshot: Snapshot, is_finished: bool) -> str:
    scenario, checkpoint, recent = snapshot
    issued, plant, periods = checkpoint.state.issued, checkpoint.state.plant, [past.period for past in recent]
    done = sentences.count(checkpoint.totals.periods, "period")
    answer = f"Finished after {done}." if is_finished else f"Running: {done} so far."
    answer += " The plan is stale, since replans keep failing. The log says why." * snapshot.is_stale
    sections = []
    if issued and periods:
        opens = plant.hour - sum(map(scenario.length, range(issued.made_in, plant.period)))
        ahead = range(issued.made_in, issued.through + 1)
        schedule = gantt(scenario, issued.plan.operations, ahead, opens, issued.frozen_until)
        foreseen = " ".join(sentences.shortages(scenario, issued.plan.shortages[:3]))
        numbers = [period.number for period in periods]
        sections = [
            Section("The current plan", f"Made at the start of period {issued.made_in}. {foreseen}", {"": schedule}),
            stock_section(scenario, periods, list(scenario.spec.items)),
            Section("Cost", figures={"": charts.costs(scenario, numbers, [period.cost for period in periods])}),
            Section(
                "Nervousness",
                figures={"": charts.nervousness(scenario, {p.period.number: p.nervousness for p in recent})},
            ),
        ]
    said = [answer if periods else "Making the first plan."]
    found = content(scenario, sentences.policy(scenario), said, tiles(scenario, checkpoint.totals), sections)
    return templates().get_template("live.html").render(found)
