"""The `search` engine. It has two annealers and a beam search, and compiles each when it is first needed.

The one over setups honours every rule, and plans nearly everything. The one over jobs knows a single stage, and is far
the quicker where short periods hold one change each, since its moves push whole runs of lots along.
The beam search goes on from there where one machine makes whole runs, and the plan is one that matters.
Before any of them, futures may refit the next period of a line: see `dispatch`.
"""

from __future__ import annotations

from dataclasses import replace

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.registry import ONE_STAGE
from lotloop_planner.engines.rules import mrp
from lotloop_planner.engines.search.beam.tables import suits as suits_beam
from lotloop_planner.judge.check import machine_faults, missing_components
from lotloop_planner.model.features import features
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.plan import Draft, Plan
from lotloop_planner.model.problem import Problem, Unsupported

MANY_BUCKETS = 40  # of one change each, from which the job annealer finds the sequence
JOBS_TIME = 0.8  # its share of a time limit, where the other then goes on from its plan
JOBS_TIME_BEFORE_BEAM = 0.25
MOST_CHANGEOVERS = 5_000_000  # in the job annealer's table, which has every pair of items for every machine
WEIGHTS_A_SECOND, CELLS_A_SECOND = 2e6, 3e4  # roughly, in building and reading the LP
MOST_WEIGHTS = 13_000_000  # in the LP, for the sake of memory


def _starts_with_jobs(problem: Problem) -> bool:
    is_long = problem.rule.whole_periods or (sum(problem.split) or problem.periods) >= MANY_BUCKETS
    has_room = len(problem.machines) * len(problem.items) ** 2 <= MOST_CHANGEOVERS
    return problem.rule.is_small_bucket and is_long and has_room and features(problem) <= ONE_STAGE


def _weights(problem: Problem) -> float:
    """About how many the LP has: each period's stock is a sum of all that was made before it."""
    draws = sum(1 + len(problem.items[name].components) for m in problem.machines.values() for name in m.makes)
    bought = sum(item.supplier is not None for item in problem.items.values())
    return (draws * (sum(problem.split) or problem.periods) + bought * problem.periods) * problem.periods / 2


def _has_time(problem: Problem, budget: Budget) -> bool:
    """To build the LP, which cannot be stopped halfway. A small one is always built."""
    cells = sum(len(m.makes) for m in problem.machines.values()) * (sum(problem.split) or problem.periods)
    return _weights(problem) / WEIGHTS_A_SECOND + cells / CELLS_A_SECOND < max(0.5, budget.seconds_left)


def fits(problem: Problem) -> bool:
    return _weights(problem) <= MOST_WEIGHTS or _starts_with_jobs(problem)


def with_next_period(problem: Problem, budget: Budget) -> Problem:
    """The problem in which each dispatched line's first free period is settled."""
    if not problem.dispatched:
        return problem
    from lotloop_planner.engines.search.dispatch.next_period import with_next_period

    return with_next_period(problem, budget)


def prepare(problem: Problem) -> None:
    with_next_period(problem, Budget())
    if _starts_with_jobs(problem):
        from lotloop_planner.engines.search.jobs.rounds import prepare as prepare_jobs

        prepare_jobs(problem)
        if suits_beam(problem):
            from lotloop_planner.engines.search.beam.rounds import prepare as prepare_beam

            prepare_beam(problem)
    if not (_starts_with_jobs(problem) and problem.rule.whole_periods):
        from lotloop_planner.engines.search.setups.annealing.rounds import prepare as prepare_setups

        prepare_setups(problem)


def solve(problem: Problem, budget: Budget, start: Plan | None = None) -> Draft:
    if not fits(problem):
        raise Unsupported(
            "This plan is too large for the search. Set a shorter rolling.horizon, or planner.engine: mrp."
        )
    first = Draft(start.operations, start.purchases) if start else Draft()
    if _starts_with_jobs(problem):
        from lotloop_planner.engines.search.jobs.rounds import solve as anneal_jobs

        if budget.thorough and not budget.brief and suits_beam(problem):
            from lotloop_planner.engines.search.beam.rounds import improve as sweep

            return sweep(problem, budget, anneal_jobs(problem, budget.share(JOBS_TIME_BEFORE_BEAM), start))
        # Where every quantity is a whole period's, an LP has nothing to do.
        if problem.rule.whole_periods or _weights(problem) > MOST_WEIGHTS or not _has_time(problem, budget):
            return anneal_jobs(problem, budget, start)
        first = anneal_jobs(problem, budget.share(JOBS_TIME), start)
    from lotloop_planner.engines.search.setups.annealing.rounds import improve

    if first.operations is not None and (draft := improve(problem, budget, first, True)).operations is not None:
        return draft
    first = _by_rule_of_thumb(problem, budget)
    is_in_time = first.operations is not None and _has_time(problem, budget)
    draft = improve(problem, budget, first, False) if is_in_time else Draft()
    return first if draft.operations is None and _is_legal(problem, first) else draft


def _is_legal(problem: Problem, draft: Draft) -> bool:
    if (operations := draft.operations) is None:
        return False
    return not missing_components(problem, operations, draft.purchases) and not any(
        machine_faults(problem, problem.machines[name], own) for name, own in by_machine(problem, operations).items()
    )


def refit(problem: Problem, budget: Budget, plan: Draft) -> Draft:
    """The best quantities for a plan's setups."""
    from lotloop_planner.engines.search.setups.annealing.rounds import refit

    return refit(problem, budget, plan)


def _by_rule_of_thumb(problem: Problem, budget: Budget) -> Draft:
    """A plan to start from. It may break the rules that `mrp` does not know."""
    machines = {n: replace(m, idle="keep_setup") if m.idle == "forbidden" else m for n, m in problem.machines.items()}
    return mrp.solve(replace(problem, machines=machines), budget)
