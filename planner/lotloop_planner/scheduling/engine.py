"""A plan that holds at every hour: lots from the lot sizer or from the dispatching rules, decoded and improved."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lotloop_planner.judge.check import PlanFault, missing_components
from lotloop_planner.judge.clock import early_draws
from lotloop_planner.judge.cost import cost_of_work
from lotloop_planner.judge.verdict import best_of, judge, with_bound
from lotloop_planner.lot_sizing.rules.surplus import with_surplus_disposed
from lotloop_planner.lot_sizing.turns import size_lots
from lotloop_planner.model.ageing import MORE_CAUTION
from lotloop_planner.model.features import Feature, features
from lotloop_planner.model.flows import by_machine, item_flows
from lotloop_planner.model.frozen import (
    frozen_operations,
    remainder,
    unfrozen,
    with_frozen,
    without_cleaning,
    without_frozen,
)
from lotloop_planner.model.least_life import fresh_enough_for_all
from lotloop_planner.model.machine import Machine
from lotloop_planner.model.orders import Order
from lotloop_planner.model.plan import EXACT, HEURISTICS, Draft, EngineName, Operation, Plan, Purchase, Score, draft_of
from lotloop_planner.model.problem import Problem
from lotloop_planner.model.rounding import DRIFT
from lotloop_planner.scheduling import call_offs, dispatching, parameters
from lotloop_planner.scheduling.amending import with_cure, with_room_for, worth_curing
from lotloop_planner.scheduling.bench import Bench
from lotloop_planner.scheduling.relaxation import (
    for_a_bound,
    has_a_bound,
    has_promises,
    relaxation,
    safe_delays,
    usual_delays,
    with_hours_lost,
    with_promises_first,
    with_slack_before_the_last_stage,
)
from lotloop_planner.scheduling.schedule import Lots, Setting, booked_lots, latest_stops, lots_of, setting_of
from lotloop_planner.scheduling.searching import improved
from lotloop_planner.scheduling.top_up import HASTES
from lotloop_planner.strategy.budget import Budget
from lotloop_planner.strategy.choice import Starts, choose_starts
from lotloop_planner.strategy.coverage import unsupported
from lotloop_planner.strategy.work import Aim

UNKNOWN_TO_THE_DECODER = {Feature.COUNTED_STOPS, Feature.COUNTED_OUTAGES}


def solve(problem: Problem, engine: EngineName, budget: Budget, start: Plan | None) -> Plan:
    """Return the best plan on one clock that starts from the engine's lots. Those of a rule are not searched on."""
    return Scheduling(problem, engine, budget).solved(start)


def on_one_clock(problem: Problem, budget: Budget, draft: Draft) -> Draft:
    """Return a plan for the remainder, timed in its own order and with the frozen work. It is empty if that fails."""
    scheduling = Scheduling(problem, "search", budget)
    scheduling.take_as_it_is(draft)
    scheduling.add_lots_of(draft)
    plan = scheduling.best_plan()
    return Draft(plan.operations, plan.purchases, method=draft.method) if plan.score else Draft()


def topped_up(problem: Problem, budget: Budget, plan: Plan, name: str, order: Order, searches: bool) -> Iterator[Draft]:
    """Yield the plan, grown in one way and another to serve an order that the problem does not have yet.

    If it `searches`, that is from the best of those, and comes last.
    """
    schedule = without_frozen(problem, plan)
    rest = fresh_enough_for_all(remainder(problem))
    scheduling = Scheduling(problem.with_order(name, order), "search", budget)
    for haste in HASTES:
        if amended := with_room_for(rest, schedule, name, order.period, order.quantity, haste):
            setting, lots = amended
            grown = scheduling.plan_of(scheduling.add_bench(setting, [lots], plan.method))
            yield draft_of(grown)
    if searches and scheduling.benches:
        scheduling.search()
        yield draft_of(scheduling.best_plan())


def searched_from(problem: Problem, budget: Budget, plan: Plan) -> Plan:
    """Return the best schedule that the search finds from a plan's own lots."""
    scheduling = Scheduling(problem, "search", budget)
    scheduling.add_lots_of(without_frozen(problem, plan)._replace(method=plan.method))
    scheduling.search()
    return scheduling.best_plan()


class Scheduling:
    """Gathers starts for one problem, searches from the best, and keeps the plan that the judge prices lowest."""

    def __init__(self, problem: Problem, engine: EngineName, budget: Budget) -> None:
        self.problem, self.engine, self.budget = problem, engine, budget
        self.sized_score: Score | None = None  # of the first plan by periods
        self.at_stake = 0.0  # the cost of that plan against which a loss to the clock is measured
        self.rest = fresh_enough_for_all(remainder(problem))
        self.lenient = replace(problem, best_effort=True) if not problem.best_effort else problem
        self.plans = [Plan("not_found", engine)]
        self.benches: list[tuple[Bench, str]] = []  # each with the method that made its lots
        self.priced: dict[Bench, Plan] = {}
        self.maker: str = engine if engine != "auto" else "search"
        self.bound: float | None = None
        self.is_infeasible = False
        self.last_plan: Plan | None = None

    def solved(self, start: Plan | None) -> Plan:
        is_settled = self.add_starts(start)
        if not is_settled and self.engine not in HEURISTICS:
            self.search()
            self.cure_shortages()
            self.keep_promises()
            if self._may_lose_to_mrp():
                quiet = replace(self.budget, rejected=[], is_quiet=True, deadline=math.inf)
                self.plans.append(Scheduling(self.lenient, "mrp", quiet).solved(None))
        plan = self.best_plan()
        if not plan.score or (plan.score.misses and not self.problem.best_effort):
            return Plan("infeasible" if self.is_infeasible else "not_found", self.maker)
        return with_bound(
            plan if plan.engine == "mrp" else replace(plan, engine=self.maker),
            self.bound if plan.score.objective or self._can_earn else 0.0,
        )

    @property
    def _can_earn(self) -> bool:
        """Return whether a plan can cost less than nothing."""
        return any(item.is_sold_off for item in self.rest.stock_points.values())

    def _may_lose_to_mrp(self) -> bool:
        """Return whether the clock has cost the best plan enough for a rule's plan to be worth a look."""
        if self.budget.spent or self.sized_score is None or unsupported("mrp", self.rest):
            return False
        score = self.best_plan().score
        return score is None or score[:3] > self.sized_score[:3] or self._clock_loss(score) > parameters.CLOCK_LOSS

    def _clock_loss(self, score: Score | None) -> float:
        """Return the share by which a schedule is dearer than the first plan by periods, or 0 if either is lacking."""
        if score is None or self.sized_score is None:
            return 0.0
        return (score.objective - self._frozen_cost() - self.sized_score.objective) / max(self.at_stake, 1e-9)

    def _frozen_cost(self) -> float:
        """Return what the frozen work and purchases cost, which a plan for the remainder leaves out."""
        return cost_of_work(self.problem, frozen_operations(self.problem), self.problem.frozen_purchases).total

    def by_periods(self, problem: Problem, budget: Budget, start: Plan | None) -> Plan:
        """Return the engine's plan for a problem that has no clock."""
        if start and self.rest.has_timed_machines:
            start = replace(start, operations=without_cleaning(start.operations))
        plan = size_lots(self.engine, problem, budget, start)
        self.note_sized(problem, plan)
        return plan

    def note_sized(self, problem: Problem, plan: Plan) -> None:
        """Keep the figures of the first plan by periods, against which the clock's cost is measured."""
        if problem.machines and self.sized_score is None:
            self.sized_score = plan.score
            self.at_stake = _at_stake(problem, plan)

    # Starts

    @property
    def has_a_start(self) -> bool:
        return any(plan.score for plan in self.plans) or any(bench.cost < math.inf for bench, _ in self.benches)

    def add_starts(self, start: Plan | None) -> bool:
        """Add the starts that the strategy asks for, and return whether one of them needs no search."""
        starts = choose_starts(self.engine, self.rest, self.budget, bool(call_offs.tied(self.rest)))
        if starts.dispatches:
            self.add_dispatched_lots(start)
        if starts.grid_step is not None and self.add_plan_on_a_grid(starts.grid_step):
            return True
        return (starts.sizes_lots or not self.has_a_start) and self.add_sized_lots(starts, start)

    def add_lots_for(self, rest: Problem, last: Plan | None, time_share: float) -> None:
        """Add lots that are sized for a variant of the remainder."""
        self.add_plan(self.by_periods(relaxation(rest, usual_delays(rest)), self.budget.share(time_share), last))

    def setting_of(self, draft: Draft) -> Setting:
        return setting_of(self.rest, draft)

    def add_plan_on_a_grid(self, step: float) -> bool:
        """Add the exact model's plan for a plant of batches, and return whether it is proven the best."""
        from lotloop_planner.lot_sizing.mip import time_grid  # Pyomo is slow to load

        draft = time_grid.solve(self.rest, step, self.budget.share(parameters.GRID_SHARE))
        plan = self.take_as_it_is(draft)
        if draft.operations is not None:
            self.add_lots_of(draft)
        self.bound = draft.bound if self.rest is self.problem else None
        is_proven = plan is not None and with_bound(plan, self.bound).status == "optimal"
        self.maker = "mip" if is_proven else self.maker
        return is_proven

    def add_sized_lots(self, starts: Starts, start: Plan | None) -> bool:
        """Add the engine's lots by periods, and return whether the clock costs those nothing."""
        rest = self.rest
        delays = with_slack_before_the_last_stage(rest) if starts.leaves_slack else usual_delays(rest)
        relaxed = relaxation(rest, delays)
        # A rule knows of no tank, and the decoder will hold it back. The hours of cleaning are only estimated.
        if self.engine in HEURISTICS or any(machine.cleaning for machine in rest.machines.values()):
            relaxed = replace(relaxed, best_effort=True)
        share = parameters.SHARE_BESIDE_ORDERS if starts.dispatches else parameters.FIRST_SHARE
        if starts.lets_tanks_flow:
            aim = self.budget.aim.in_brief if self.budget.aim.matters else self.budget.aim
            flowing = call_offs.as_flows(relaxed, call_offs.tied(rest))
            self.add_plan(self.by_periods(flowing, replace(self.budget.share(share), aim=aim), start), only_called=True)
            if self.has_a_start and not starts.sizes_tanks_too:
                return False

        sized = self.by_periods(relaxed, self.budget.share(share), start)
        self.maker = sized.engine if sized.engine != "auto" else self.maker
        is_ideal = not (delays or rest.has_orders or rest.has_timed_machines)  # so no plan on the clock is much better
        self._note_bound(sized, share, is_ideal)
        if starts.tries_as_it_is and self._is_as_good(self.take_as_it_is(draft_of(sized)), sized) and is_ideal:
            return True
        bench = self.add_plan(sized)
        if is_ideal and bench and bench.keeps_its_periods and self._is_as_good(self.plan_of(bench), sized):
            return True

        for _ in range(starts.rounds):
            if self.budget.spent or not bench or not (lost := self._hours_lost(sized, bench)):
                break
            relaxed = with_hours_lost(relaxed, lost)
            sized = self._sized_again(relaxed, sized)
            bench = self.add_plan(sized)
        if starts.tries_safe_delays or not self.has_a_start:
            for others in ({name: delay - 1 for name, delay in delays.items()}, safe_delays(rest)):
                if others and others != delays and not self.budget.spent:
                    self.add_plan(self._sized_again(relaxation(rest, others), sized))
        return False

    def _note_bound(self, sized: Plan, time_share: float, is_ideal: bool) -> None:
        """Keep what an ideal plan by periods proves. For any other, the exact model solves a relaxation as well."""
        rest = self.rest
        if rest is not self.problem or any(item.on_hold for item in rest.stock_points.values()):
            return
        if is_ideal:
            self.bound, self.is_infeasible = sized.bound, sized.status == "infeasible"
        elif self.engine in EXACT and self.bound is None and has_a_bound(rest):
            self.bound = self.by_periods(for_a_bound(rest), self.budget.share(time_share), None).bound

    def _is_as_good(self, timed: Plan | None, sized: Plan) -> bool:
        """Return whether a plan on the clock is as good as the plan by periods that it comes from."""
        if not (timed and timed.score and sized.score) or (timed.score.overflow and self.engine in HEURISTICS):
            return False
        return not sized.score.beats(timed.score._replace(objective=timed.score.objective - self._frozen_cost()))

    def _sized_again(self, relaxed: Problem, last: Plan) -> Plan:
        budget = replace(self.budget.share(0.2), effort=parameters.ROUND_EFFORT * self.budget.effort, aim=Aim.PATCH)
        return self.by_periods(replace(relaxed, best_effort=True), budget, last if last.score else None)

    def _hours_lost(self, sized: Plan, bench: Bench) -> dict[tuple[str, int], float]:
        """Return, by machine and period, the regular hours in which it stood though it did not get through its work."""
        rest = self.rest
        if bench.keeps_its_periods:
            return {}
        planned, done = by_machine(rest, sized.operations), by_machine(rest, bench.draft().operations or ())
        lost = {}
        for name, machine in rest.machines.items():
            behind = 0.0
            for period, (opens, capacity) in enumerate(zip(rest.starts, machine.capacity), 1):
                running = _running_hours(machine, done[name], period)
                behind += _hours(planned[name], period, "run") - running
                busy = running + sum(_hours(done[name], period, kind) for kind in ("setup", "outage", "cleaning"))
                idle = opens + capacity - max(opens, machine.free_from) - busy
                if behind > DRIFT and idle > DRIFT:
                    lost[name, period] = idle
        return lost

    def add_plan(self, sized: Plan, only_called: bool = False) -> Bench | None:
        """Add the lots of a plan by periods, if there is one."""
        if not sized.score:
            return None
        return self.add_lots_of(draft_of(sized), only_called)

    def add_lots_of(self, draft: Draft, only_called: bool = False) -> Bench:
        """Add a draft's lots, and the same with call-offs for those of tanks. A user's own policy keeps its lots."""
        rest = self.rest
        lots = lots_of(rest, draft)
        in_tanks = frozenset() if self.engine == "plugin" else call_offs.in_tanks(rest)
        called = call_offs.with_companions(rest, in_tanks)
        starts: list[Lots] = [] if only_called else [lots]
        for names in dict.fromkeys(filter(None, (call_offs.tied(rest) & in_tanks, in_tanks, called))):
            starts += call_offs.called_off(rest, lots, names)
        return self.add_bench(replace(self.setting_of(draft), called=called), starts, draft.method)

    def add_dispatched_lots(self, start: Plan | None) -> None:
        """Add the lots of the dispatching rules, and those of the last plan with what it lacks."""
        rest = self.rest
        bought = frozenset(
            name for name, item in rest.stock_points.items() if item.suppliers and not rest.sources[name]
        )
        in_tanks = call_offs.in_tanks(rest)
        setting = Setting(latest_stops(rest), called=in_tanks, bought_to_suit=bought)
        setting = replace(setting, is_dispatched=True, is_fresh=start is None)
        rules: Sequence[dispatching.Rule] = dispatching.ALL_RULES if self.budget.aim.matters else dispatching.FEW_RULES
        if self.engine in HEURISTICS:
            rules = (dispatching.EARLIEST_DUE_DATE,)
        starts = list(dispatching.dispatched(rest, setting, rules))
        if start and self.engine not in HEURISTICS:
            last = Draft(unfrozen(rest, start.operations), start.purchases)
            setting = replace(setting, overtime=setting_of(rest, last).overtime)
            starts[:0] = (dispatching.extended(rest, last, lead) for lead in dispatching.NEW_LOTS_LEADS)
        if in_tanks:
            starts += [other for lots in starts[:3] for other in call_offs.called_off(rest, lots, in_tanks)]
        self.last_plan = start
        self.add_bench(setting, starts, self.engine if self.engine in HEURISTICS else "dispatching")

    def add_bench(self, setting: Setting, starts: Sequence[Lots], method: str) -> Bench:
        bench = Bench(self.problem, self.rest, setting, starts)
        self.benches.append((bench, method))
        return bench

    # Searching and judging

    def search(self) -> None:
        """Improve the best start."""
        if not self.benches:
            return
        bench, method = self.benches[0]
        if len(self.benches) > 1:
            best = best_of([self.plan_of(bench) for bench, _ in self.benches])
            bench, method = next(pair for pair in self.benches if self.plan_of(pair[0]) is best)
        goal = -math.inf
        if bench in self.priced and (score := self.priced[bench].score) and not score.misses and not self._can_earn:
            goal = bench.cost - (score.objective - (self.bound or 0.0)) + 1e-7 * (1 + score.objective)
        cost = bench.cost
        result = improved(bench, self.budget.share(0.97), goal, clock_loss=self._clock_loss_at_the_start(bench))
        if result.cost < cost:
            self.plans += self.priced.values()
            self.benches, self.priced = [(result, method)], {}

    def cure_shortages(self) -> None:
        """Add a further lot wherever the best plan is short, if that pays."""
        for name in worth_curing(self.lenient, self.best_plan())[: self.budget.work.cures]:
            for haste in HASTES:
                best = self.best_plan()
                amended = None if self.budget.spent else with_cure(self.problem, self.rest, best, name, haste)
                if not amended:
                    break
                setting, lots = amended
                if self.plan_of(self.add_bench(setting, [lots], best.method)).beats(best):
                    break

    def keep_promises(self) -> None:
        """Size the lots again with the promised orders before all else, for as long as the best plan breaks one."""
        for periods_early in (0, 1) if has_promises(self.rest) else ():
            best = self.best_plan()
            if self.budget.spent or not (best.score and best.score.shortage):
                return
            urgent = with_promises_first(self.rest, periods_early)
            self.plans += self.priced.values()
            self.benches, self.priced = [], {}
            self.add_lots_for(urgent, best, 0.3)
            self.search()

    def _clock_loss_at_the_start(self, bench: Bench) -> float:
        """Return a start's clock loss. It counts as none in a replan with little trouble, which saves judging it."""
        is_in_trouble = self.sized_score and bench.trouble > parameters.USUAL_LOSS * self.at_stake
        is_worth_pricing = is_in_trouble or bench in self.priced or self.budget.aim.matters
        return self._clock_loss(self.plan_of(bench).score) if is_worth_pricing else 0.0

    def take_as_it_is(self, draft: Draft) -> Plan | None:
        """Keep a plan for the remainder if it holds at every hour already, and return it if so."""
        if draft.operations is None:
            return None
        try:
            self.plans.append(judge(self.lenient, with_frozen(self.problem, draft), self.maker))
        except PlanFault:
            return None
        return self.plans[-1]

    def best_plan(self) -> Plan:
        return best_of([*self.plans, *(self.plan_of(bench) for bench, _ in self.benches)])

    def plan_of(self, bench: Bench) -> Plan:
        """Return a bench's best schedule, checked and priced."""
        if bench not in self.priced:
            method = next(method for other, method in self.benches if other is bench)
            self.priced[bench] = self._judged(bench, method)
        return self.priced[bench]

    def _judged(self, bench: Bench, method: str) -> Plan:
        draft = bench.draft() if bench.cost < math.inf else Draft()
        if draft.operations is not None and bench.setting.bought_to_suit:
            draft = draft._replace(purchases=self._purchases_for(draft, bench.setting.bought_to_suit))
            whole = with_frozen(self.problem, draft)
            if missing_components(self.problem, whole.operations or (), whole.purchases):  # so the lots wait for them
                setting = replace(bench.setting, purchases=draft.purchases, bought_to_suit=frozenset())
                waiting = Bench(self.problem, self.rest, setting, [bench.lots()])
                draft = waiting.draft() if waiting.cost < math.inf else Draft()
        for caution in MORE_CAUTION if self.problem.ageing_on_lanes and not bench.setting.is_edited else ():
            if draft.operations is not None and self._lacks_components(draft):  # they expired sooner than was thought
                careful = Bench(self.problem, self.rest, replace(bench.setting, caution=caution), [bench.lots()])
                draft = careful.draft() if careful.cost < math.inf else Draft()
        if draft.operations is None:
            return Plan("not_found", self.maker)
        tidied = with_surplus_disposed(self.rest, draft)  # the clock may have moved surplus to another period
        drafts = [tidied]
        if tidied is not draft and not self._lacks_components(draft):  # frozen runs may need what it disposes of
            drafts.insert(0, draft)
        return best_of([self._checked(draft._replace(method=method)) for draft in drafts])

    def careful_enough(self, bench: Bench) -> Bench:
        """Return a bench with the same lots and holds, in which no run counts on goods that expire on a lane."""
        for caution in MORE_CAUTION if self.problem.ageing_on_lanes else ():
            if bench.cost == math.inf or not self._lacks_components(bench.draft()):
                break
            lots = booked_lots(bench.bookings())
            bench = Bench(self.problem, self.rest, replace(bench.setting, caution=caution), [lots])
        return bench

    def _checked(self, draft: Draft) -> Plan:
        try:
            return judge(self.lenient, with_frozen(self.problem, draft), self.maker)
        except PlanFault as fault:
            if not (features(self.rest) & UNKNOWN_TO_THE_DECODER):
                self.budget.reject("scheduling", fault.faults)
            return Plan("not_found", self.maker)

    def _lacks_components(self, draft: Draft) -> bool:
        """Return whether a schedule draws goods that are not there."""
        whole = with_frozen(self.problem, draft)
        work = self.problem, whole.operations or (), whole.purchases
        return bool(missing_components(*work) or (self.problem.timing == "exact" and early_draws(*work)))

    def _purchases_for(self, draft: Draft, names: frozenset[str]) -> tuple[Purchase, ...]:
        """Return the engine's orders of these stock points, for what a draft's runs draw."""
        relaxed = relaxation(self.rest, {})
        flows = item_flows(relaxed, draft.operations or (), ())
        items = {name: replace(relaxed.stock_points[name], booked=flows[name]) for name in sorted(names)}
        store = replace(relaxed.part(items, machines={}), best_effort=True, resource_hours={})
        last = self.last_plan and Plan(
            "feasible", self.maker, (), tuple(p for p in self.last_plan.purchases if p.item in names)
        )
        return self.by_periods(store, replace(self.budget, aim=Aim.REPLAN, deadline=math.inf), last).purchases


def _at_stake(problem: Problem, plan: Plan) -> float:
    """Return a plan's objective. A network's is mostly the worth of its materials, so there it is the other costs."""
    if not plan.score or not plan.cost:
        return 0.0
    if not problem.is_network:
        return abs(plan.score.objective)
    cost = plan.cost
    return cost.total - cost.purchase - cost.production - cost.waste


def _hours(work: Sequence[Operation], period: int, kind: str) -> float:
    return sum(op.hours for op in work if op.period == period and op.kind == kind)


def _running_hours(machine: Machine, work: Sequence[Operation], period: int) -> float:
    """Return a period's hours of running. Of a batch that is not full, only the share that is filled counts."""
    runs = ((op, machine.makes[op.item]) for op in work if op.period == period and op.kind == "run")
    return sum(op.quantity / mode.rate if mode.batch_hours else op.hours for op, mode in runs)
