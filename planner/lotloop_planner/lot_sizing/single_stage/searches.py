"""The way in to the single-stage searches. Each is compiled when it is first needed."""

from __future__ import annotations

from importlib import import_module
from typing import Literal, Protocol, cast

from lotloop_planner.model.plan import Draft
from lotloop_planner.model.problem import Problem
from lotloop_planner.strategy.budget import Budget

Method = Literal["job_annealing", "beam_search", "rollout"]
MODULES = {"job_annealing": ".jobs.rounds", "beam_search": ".beam.rounds", "rollout": ".rollouts.next_period"}


class SingleStageSearch(Protocol):
    def prepare(self, problem: Problem) -> None:
        """Compile the search or load it, so that a time limit is spent on solving."""

    def improve(self, problem: Problem, budget: Budget, start: Draft) -> Draft:
        """Return work for a problem without frozen work, from a plan that may have no operations.

        Rollouts decide only the first free period of some machines, and say which in `settled_until`.
        """


def search_by(method: Method) -> SingleStageSearch:
    return cast(SingleStageSearch, import_module(MODULES[method], __package__))
