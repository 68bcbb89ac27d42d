"""A first look at a move, before anything is timed.

Most moves add a changeover that no saving in stock could pay for. A rough estimate tells those from the rest at a tenth
of the work. It can be wrong, so some doubtful moves are let through, and more of them the more often they succeed.
"""

from __future__ import annotations

from planner.search.native import compiled, inlined
from planner.search.state import SHORTAGE, TAIL, State, uniform

LEAST_TRUST = 0.01


@inlined
def arc(s: State, m: int, earlier: int, later: int) -> float:
    """What the changeover between two jobs would cost."""
    before, item = s.jobs[earlier].item, s.jobs[later].item
    return 0.0 if item == TAIL or item == before else s.changeovers[m, before, item].cost


@compiled
def wedged(s: State, m: int, before: int, first: int, last: int, behind: int) -> float:
    """What a block adds to the changeovers between two jobs."""
    return arc(s, m, before, first) + arc(s, m, last, behind) - arc(s, m, before, behind)


@compiled
def shifted(s: State, first: int, last: int, after: int) -> float:
    """A hopeful estimate of what a block's own stock would cost more behind another job."""
    there = s.jobs[after]
    soonest = s.buckets[there.machine, there.end_bucket].period
    dearer, j = 0.0, first
    while True:
        job = s.jobs[j]
        item, cell = s.items[job.item], s.cells[job.item, job.need]
        now = s.buckets[job.machine, job.end_bucket].period
        then = soonest if soonest >= now else min(now, soonest + 1)
        late = cell.backlog_cost + cell.safety_cost + item.lost_cost + item.hard * s.rules.weight[SHORTAGE]
        change = cell.holding * (min(now, job.need) - min(then, job.need)) + late * min(
            0, max(then, job.need) - max(now, job.need)
        )
        change += s.recipes[there.machine, job.item].unit_cost - s.recipes[job.machine, job.item].unit_cost
        dearer += job.quantity * change
        if j == last:
            return min(dearer, 0.3 * dearer)  # the work that it passes can often move the other way
        j = job.next


@inlined
def is_worth_timing(s: State, estimate: float) -> bool:
    rules = s.rules
    rules.doubted = estimate > rules.allowed + rules.margin
    return not rules.doubted or uniform(s) < rules.trust


@compiled
def learn_from(s: State, improved: bool) -> None:
    """Doubtful moves get about the share of the time that they have of the improvements."""
    rules = s.rules
    rules.timed[rules.doubted] += 1
    rules.improved[rules.doubted] += improved
    if rules.timed[0] + rules.timed[1] > 4000:
        success = rules.improved[1] / (rules.timed[1] + 1), (rules.improved[0] + 1) / (rules.timed[0] + 1)
        rules.trust = min(1.0, max(LEAST_TRUST, 0.5 * success[0] / success[1]))
        for kind in range(2):
            rules.timed[kind] *= 0.8
            rules.improved[kind] *= 0.8
