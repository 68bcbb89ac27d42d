"""The best quantities for a given sequence. It is a small LP, with whole numbers only where the rules ask for them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from lotloop_planner.engines.budget import Budget
from lotloop_planner.engines.mip.builder import RESIDUE, Builder, Expression, Place, is_zero, total, value
from lotloop_planner.engines.mip.highs import Matrix, Row
from lotloop_planner.engines.mip.line import Output
from lotloop_planner.engines.mip.lots import releases, unfinished_batch
from lotloop_planner.engines.mip.stock import add_stocks
from lotloop_planner.model.buckets import Bucket, Calendar
from lotloop_planner.model.flows import by_machine
from lotloop_planner.model.lots import is_finished
from lotloop_planner.model.plan import Draft, Operation
from lotloop_planner.model.problem import SHORTEST_STOP, TICK, Machine, Problem


class Piece(NamedTuple):
    """An operation whose place in the sequence is given."""

    op: Operation
    start: Expression
    hours: Expression
    quantity: Expression = 0


def settle(problem: Problem, operations: Sequence[Operation], budget: Budget) -> Draft:
    """Every setup keeps its bucket and every outage its hour; runs grow and shrink between them."""
    build = Builder()
    pieces, outputs = [], []
    for name, ops in by_machine(problem, operations).items():
        machine = problem.machines[name]
        own = list(_pieces(build, problem, machine, ops))
        pieces += own
        outputs += _outputs(build, problem, machine, own)
    stocks = add_stocks(build, problem, outputs)
    matrix = Matrix(build)
    dearest = 1e3 * max([1.0, *matrix.cost.weights])
    misses = [(dearest * rank, matrix.row(miss)) for rank, miss in zip((1e3, 30, 1), stocks.misses)]
    matrix.minimise(matrix.cost, *(Row(r.columns, [price * w for w in r.weights], 0) for price, r in misses))
    values = matrix.solve(budget, nodes=30).values
    if values is None or not matrix.load(values):
        return Draft()
    settled = []
    for op, start, hours, quantity in pieces:
        begin, made = value(start), max(0.0, value(quantity))
        if op.kind != "run" or made > RESIDUE or value(hours) > TICK:
            settled.append(op._replace(start=begin, end=begin + max(0.0, value(hours)), quantity=made))
    return Draft(tuple(settled), stocks.purchases())


def _pieces(build: Builder, problem: Problem, machine: Machine, ops: list[Operation]) -> Iterator[Piece]:
    keeps = machine.idle == "keep_setup"
    lot = (machine.setup, machine.lot.number) if machine.lot.stage != "closed" else (None, 0)
    last_runs = {op.lot: op.end for op in ops if op.kind == "run"}
    waiting = ops[::-1]
    for number, bucket in enumerate(Calendar(problem, machine).around_the_clock()):
        inside = []
        while waiting and _lies_in(waiting[-1], bucket):
            inside.append(waiting.pop())
        if keeps and bucket.working:
            inside = _with_room_to_run(problem, machine, bucket, inside, lot, last_runs)
        for op in inside:
            lot = (op.item if op.kind == "run" or (op.kind == "setup" and op.completes) else None, op.lot)
        if problem.rule.resets:
            lot = (None, 0)

        clock: Expression = bucket.start
        for position, (before, op) in enumerate(zip([None, *inside], inside)):
            key = (machine.name, number, position)
            stopped = op.start - (before.end if before else bucket.start) > 10 * TICK
            if op.kind == "outage" or (op.kind == "setup" and not op.completes):
                _reach(build, key, clock, op.start, keeps, stopped)
                clock = op.start
            elif stopped and not keeps:
                clock = clock + build.amount("pause", key, least=min(SHORTEST_STOP, op.start - bucket.start))
            piece = (
                _run(build, problem, machine, key, op, clock, bucket)
                if op.kind == "run"
                else Piece(op, clock, op.hours)
            )
            clock = clock + piece.hours
            yield piece
        if inside:
            _reach(build, (machine.name, number, -1), clock, bucket.end, keeps, bucket.end - inside[-1].end > 10 * TICK)
    yield from (Piece(op, op.start, op.hours, op.quantity) for op in reversed(waiting))


def _lies_in(op: Operation, bucket: Bucket) -> bool:
    at_the_end = op.hours <= TICK and op.period == bucket.period and op.start <= bucket.end + TICK
    return op.start < bucket.end - TICK or at_the_end


def _reach(
    build: Builder, key: tuple[str, int, int], clock: Expression, hour: float, keeps: bool, stopped: bool
) -> None:
    """Work fits in before a fixed hour. Where a stop would lose the setup, it stops only if it did before."""
    if keeps or stopped:
        build.at_most("fits", key, clock, hour - (0 if keeps else 20 * TICK))
    else:
        build.equal("fills", key, clock, hour)


def _with_room_to_run(
    problem: Problem,
    machine: Machine,
    bucket: Bucket,
    inside: list[Operation],
    lot: tuple[str | None, int],
    last_runs: dict[int, float],
) -> list[Operation]:
    """The bucket's operations, with an empty run wherever the machine stands set up and makes nothing."""
    roomy: list[Operation] = []
    item, number, hour = *lot, bucket.start
    for op in [*inside, None]:
        if item and not (op and op.kind == "run"):
            alone = not problem.rule.one_item or all(other.item == item for other in inside)
            still_open = problem.items[item].availability != "lot" or hour < last_runs.get(number, 0.0)
            if alone and still_open:
                roomy.append(Operation(machine.name, bucket.period, "run", number, item, hour, hour))
        if op:
            roomy.append(op)
            item, number, hour = op.item if op.kind == "setup" and op.completes else None, op.lot, op.end
    return roomy


def _run(
    build: Builder,
    problem: Problem,
    machine: Machine,
    key: tuple[str, int, int],
    op: Operation,
    start: Expression,
    bucket: Bucket,
) -> Piece:
    recipe = machine.makes[op.item]
    quantity = build.amount("run", key)
    if problem.rule.whole_periods:
        hours = (op.hours or bucket.hours) * build.choice("run_period", key, Place(op.period))
    elif recipe.min_rate == recipe.rate:
        return Piece(op, start, quantity / recipe.rate, quantity)
    else:
        hours = build.amount("run_hours", key)
    build.at_most("rate", key, quantity, recipe.rate * hours)
    build.at_most("min_rate", key, recipe.min_rate * hours, quantity)
    return Piece(op, start, hours, quantity)


def _outputs(build: Builder, problem: Problem, machine: Machine, pieces: list[Piece]) -> list[Output]:
    made: dict[str, list[Expression]] = {name: [0] * problem.periods for name in machine.makes}
    waiting: dict[str, dict[int, Expression]] = {name: {} for name in machine.makes}
    if machine.setup and problem.items[machine.setup].availability == "lot":
        goes_on = any(piece.op.lot == machine.lot.number for piece in pieces)
        waiting[machine.setup][machine.lot.last_period] = machine.lot.waiting if goes_on else 0
    lots = [list(group) for _, group in groupby(pieces, key=lambda piece: piece.op.lot)]
    for lot in lots:
        name, key = lot[0].op.item, (machine.name, lot[0].op.lot)
        runs = [piece for piece in lot if piece.op.kind == "run"]
        if not runs:
            continue
        recipe, availability = machine.makes[name], problem.items[name].availability
        is_first = lot[0].op.lot == machine.lot.number
        so_far = machine.lot if is_first else replace(machine.lot, quantity=0.0, hours=0.0, waiting=0.0)
        size: Expression = 0
        for number, piece in enumerate(runs):
            period, size = piece.op.period, size + piece.quantity
            made[name][period - 1] += piece.quantity
            if availability == "lot":
                waiting[name][period] = 0 if piece is runs[-1] else so_far.waiting + size
            elif availability == "batch":
                waiting[name][period] = unfinished_batch(
                    build, (*key, number), Place(period), recipe, so_far.quantity + size
                )
        if not recipe.has_lot_rules:
            continue
        size, hours = size + so_far.quantity, total(piece.hours for piece in runs) + so_far.hours
        if is_first and so_far.stage == "ready" and not any(piece.op.quantity for piece in runs):
            build.equal("stays_empty", key, size, 0)
            continue
        if recipe.max_lot < float("inf"):
            build.at_most("max_lot", key, size, recipe.max_lot)
        runs_on = machine.idle == "keep_setup" or runs[-1].op.end >= Calendar(problem, machine).buckets[-1].end - TICK
        if is_finished(problem, name, lot is lots[-1] and runs_on):
            build.at_most("min_lot", key, recipe.min_lot, size)
            build.at_most("min_run_hours", key, recipe.min_run_hours, hours)
            if recipe.batch_size and not is_zero(size):
                build.equal("whole_batches", key, size, recipe.batch_size * build.count("batches", key, Place(0)))
    return [
        Output(machine, name, made[name], releases(problem.items[name], machine, made[name], waiting[name]))
        for name in machine.makes
    ]
