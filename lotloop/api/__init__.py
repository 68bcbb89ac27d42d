"""The public functions. Each command is one of these, with its arguments read and its result printed."""

from lotloop.api.loading import load
from lotloop.api.measuring import calibrate, measure
from lotloop.api.planning import plan, promise, run
from lotloop.api.studying import advise, compare, tune
from lotloop.errors import InputError
from lotloop.files.scenario import Scenario
from lotloop.results.advice import Advice
from lotloop.results.calibration import Calibration
from lotloop.results.comparison import Comparison
from lotloop.results.measurement import Measurement
from lotloop.results.plan import PlanResult
from lotloop.results.promise import PromiseResult
from lotloop.results.run import RunResult
from lotloop.results.tuning import Tuning
from lotloop_planner.model.policy import Situation, Stock

__all__ = ["Advice", "Comparison", "InputError", "PlanResult", "RunResult", "Scenario", "Situation", "Stock", "Tuning"]
__all__ += ["advise", "compare", "load", "plan", "promise", "run", "tune"]
__all__ += ["Calibration", "Measurement", "PromiseResult", "calibrate", "measure"]
