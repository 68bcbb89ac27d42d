"""See what a production planning policy will cost before you try it on your plant.

>>> import lotloop
>>> result = lotloop.run("weekly-lines", {"rolling.frozen": 2})
>>> result.summary["cost"]["total"], result.periods.head()

The names in `__all__` are the whole public surface. The packages `planner` and `simulator` may change.
"""

from lotloop.api import compare, load, plan, run, tune
from simulator.errors import InputError
from simulator.experiments.compare import Comparison
from simulator.experiments.tune import Tuning
from simulator.results.plan import PlanResult
from simulator.results.run import RunResult
from simulator.scenario.model import Scenario

__all__ = [
    "Comparison",
    "InputError",
    "PlanResult",
    "RunResult",
    "Scenario",
    "Tuning",
    "compare",
    "load",
    "plan",
    "run",
    "tune",
]
