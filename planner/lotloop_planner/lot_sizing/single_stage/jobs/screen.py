"""Two looks at a move before it is priced in full.

Most moves add a changeover that no saving in stock could pay for, which a glance at the lists shows. Most of the rest
push too much work too early, which the backward pass shows. Either estimate can be wrong, so some doubtful moves are
let through, and more of them the more often they succeed.
"""

from __future__ import annotations

from lotloop_planner.compiled.compiling import compiled
from lotloop_planner.compiled.random_numbers import uniform
from lotloop_planner.lot_sizing.single_stage.jobs.state import EPSILON, SHORTAGE, TAIL, Job, State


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
        late = cell.backlog_cost + cell.safety_cost + item.lost_cost + item.hard * s.context.weight[SHORTAGE]
        change = cell.holding * (min(now, job.need) - min(then, job.need)) + late * min(
            0, max(then, job.need) - max(now, job.need)
        )
        change += s.recipes[there.machine, job.item].unit_cost - s.recipes[job.machine, job.item].unit_cost
        dearer += job.quantity * change
        if j == last:
            return min(dearer, s.parameters.shift_hope * dearer)  # the work that it passes can often move the other way
        j = job.next


@compiled
def untimely(s: State, job: Job, b: int) -> float:
    """About what a unit of a job costs for being made in this bucket, and not when it is needed."""
    cell, early = s.cells[job.item, job.need], job.need - s.buckets[job.machine, b].period
    return cell.holding * early if early >= 0 else -early * min(cell.backlog_cost, cell.safety_cost)


@compiled
def is_worth_timing(s: State, changeovers: float, stock: float) -> bool:
    context = s.context
    context.estimate, context.screened = changeovers, True
    context.doubted = 1 if changeovers + stock > context.allowed + context.margin else 0
    return not context.doubted or uniform(s) < context.trust[1]


@compiled
def is_worth_pricing(s: State) -> bool:
    context = s.context
    lateness = context.overrun * (context.hour_price[0] + context.hour_price[1] * context.weight[SHORTAGE])
    if not context.screened or context.doubted or context.overrun < -EPSILON:
        return True
    context.doubted = (
        2 if context.estimate + lateness > context.allowed + s.parameters.second_margin * context.margin else 0
    )
    return not context.doubted or uniform(s) < context.trust[2]


@compiled
def learn_from(s: State, improved: bool) -> None:
    """Doubtful moves get about the share of the time that they have of the improvements."""
    context = s.context
    context.tried[context.doubted] += 1
    context.improved[context.doubted] += improved
    if context.tried[context.doubted] > s.parameters.trust_sample:
        usual = (context.improved[0] + 1) / (context.tried[0] + 1)
        for kind in range(3):
            context.trust[kind] = min(
                1.0, max(s.parameters.least_trust, context.improved[kind] / (context.tried[kind] + 1) / usual)
            )
            context.tried[kind] *= s.parameters.trust_memory
            context.improved[kind] *= s.parameters.trust_memory
