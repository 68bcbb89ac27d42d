"""Which of several policies is cheapest, and whether the runs so far settle that.

The leader is tested against each of the others, and the choice is settled once it has beaten them all. That needs no
allowance for the number of policies: to be chosen wrongly, it must beat the one that is truly cheapest.
Nothing here depends on the order in which the policies were given.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from lotloop.studies.statistics import RISK, chance_of, replications_to_tell
from lotloop.studies.trials import Outcome
from lotloop.studies.verdicts import JUDGED, difference_in
from lotloop_simulator import limits

INDIFFERENCE = 0.01  # of the avoidable cost. A smaller gap is not worth the runs that it would take to prove


def choice(
    outcomes: Sequence[Sequence[Outcome]], settings: Sequence[Any], current: int | None, can_tell: bool
) -> dict[str, Any]:
    """Return a comparison's `verdict`. `current` is the place of the scenario's own policy, if that is among them."""
    samples = [{measure: [outcome[measure] for outcome in runs] for measure in JUDGED} for runs in outcomes]

    def rank(place: int) -> tuple[Any, ...]:
        cost, served, nervousness = (round(fmean(samples[place][measure]), 6) for measure in JUDGED)
        return cost, place != current, -served, nervousness, json.dumps(settings[place], sort_keys=True, default=str)

    leader, *others = sorted(range(len(samples)), key=rank)
    costs = samples[leader]["net_cost"]
    chances = {place: chance_of(costs, samples[place]["net_cost"]) for place in others}
    dearer = {place: chance for place, chance in chances.items() if chance is not None}
    rivals = [place for place, chance in dearer.items() if chance > RISK or not can_tell]
    least_gap = INDIFFERENCE * fmean(outcome["avoidable_cost"] for outcome in outcomes[leader])
    needed = [replications_to_tell(costs, samples[n]["net_cost"], least_gap, limits.REPLICATIONS) for n in rivals]
    verdict: dict[str, Any] = {
        "leader": leader,
        "settled": can_tell and not rivals,
        "rivals": rivals,
        "more_replications": max(filter(None, needed)) - len(costs) if can_tell and needed and all(needed) else None,
        "against": None,
    }
    against = current if current in dearer else next(iter(dearer), None)
    if against is not None:
        # Any of the others might have come out in the lead, so a claim about this pair alone allows for them.
        risk = RISK / len(dearer) if rivals else RISK
        differences = {name: _difference(name, samples[leader][name], samples[against][name], risk) for name in JUDGED}
        verdict |= {"against": against, "difference": differences}
        for difference in differences.values():
            difference["real"] &= can_tell
    return verdict


def _difference(measure: str, values: Sequence[float], others: Sequence[float], risk: float) -> dict[str, Any]:
    chance = chance_of(values, others)
    difference = difference_in(measure, values, others)
    return difference._asdict() | {"real": chance is not None and chance <= risk}
