"""Two looks at a move before it is priced in full.

Most moves add a changeover that no saving in stock could pay for, which a glance at the lists shows. Most of the rest
push too much work too early, which the backward pass shows. Either estimate can be wrong, so some doubtful moves are
let through, and more of them the more often they succeed.
"""

from __future__ import annotations

from lotloop_planner.engines.search.compiling import Record, compiled
from lotloop_planner.engines.search.dice import uniform
from lotloop_planner.engines.search.jobs.state import EPSILON, SHORTAGE, TAIL, State


@compiled
def arc(s: State, m: int, earlier: int, later: int) -> float:
    """What the changeover between two jobs would cost."""
    before, item = s.jobs[earlier].item, s.jobs[later].item
    if item == TAIL:
        return 0.0
    return 0.0 if item == before else s.changeovers[m, before, item].cost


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
            return min(dearer, s.tuning.shift_hope * dearer)  # the work that it passes can often move the other way
        j = job.next


@compiled
def untimely(s: State, job: Record, b: int) -> float:
    """About what a unit of a job costs for being made in this bucket, and not when it is needed."""
    cell, early = s.cells[job.item, job.need], job.need - s.buckets[job.machine, b].period
    return cell.holding * early if early >= 0 else -early * min(cell.backlog_cost, cell.safety_cost)


@compiled
def is_worth_timing(s: State, changeovers: float, stock: float) -> bool:
    rules = s.rules
    rules.estimate, rules.screened = changeovers, True
    rules.doubted = 1 if changeovers + stock > rules.allowed + rules.margin else 0
    return not rules.doubted or uniform(s) < rules.trust[1]


@compiled
def is_worth_pricing(s: State) -> bool:
    rules = s.rules
    lateness = rules.overrun * (rules.hour_price[0] + rules.hour_price[1] * rules.weight[SHORTAGE])
    if not rules.screened or rules.doubted or rules.overrun < -EPSILON:
        return True
    rules.doubted = 2 if rules.estimate + lateness > rules.allowed + s.tuning.second_margin * rules.margin else 0
    return not rules.doubted or uniform(s) < rules.trust[2]


@compiled
def learn_from(s: State, improved: bool) -> None:
    """Doubtful moves get about the share of the time that they have of the improvements."""
    rules = s.rules
    rules.tried[rules.doubted] += 1
    rules.improved[rules.doubted] += improved
    if rules.tried[rules.doubted] > s.tuning.trust_sample:
        usual = (rules.improved[0] + 1) / (rules.tried[0] + 1)
        for kind in range(3):
            rules.trust[kind] = min(
                1.0, max(s.tuning.least_trust, rules.improved[kind] / (rules.tried[kind] + 1) / usual)
            )
            rules.tried[kind] *= s.tuning.trust_memory
            rules.improved[kind] *= s.tuning.trust_memory
