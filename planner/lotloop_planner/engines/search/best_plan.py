"""A plan that the search has found, at the judge's price."""

from __future__ import annotations

from typing import NamedTuple

from lotloop_planner.judge.cost import price
from lotloop_planner.model.plan import Operation, Score
from lotloop_planner.model.problem import Problem


class Candidate(NamedTuple):
    score: Score
    operations: tuple[Operation, ...]


def better(one: Candidate | None, other: Candidate) -> Candidate:
    return other if one is None or other.score.beats(one.score) else one


def priced(problem: Problem, ops: tuple[Operation, ...]) -> Candidate:
    return Candidate(price(problem, ops, ())[1], ops)
