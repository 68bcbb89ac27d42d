"""What the benchmarks share."""

from __future__ import annotations

import csv
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

Lines = Iterator[str]
CASES = Path(__file__).parents[1] / "tests" / "cases"
LOTLOOP = [sys.executable, "-m", "lotloop"]
# A child's peak memory starts from its parent's, so a small process stands in between.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:])
print("peak", resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""
NO_DATA = "left out: it needs public data (--data)"


class Measured(NamedTuple):
    result: dict[str, Any]
    seconds: float  # of the whole process
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


@contextmanager
def one_core() -> Iterator[None]:
    """For this process and those that it starts."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def case(name: str) -> Path | str:
    return next((path for path in (CASES / f"{name}.yaml", CASES / name) if path.exists()), name)


def command(*arguments: object, environment: Mapping[str, str] | None = None) -> Measured:
    """Run Lotloop as a user would. The memory is that of its largest process."""
    began, line = time.perf_counter(), [sys.executable, "-c", METER, *LOTLOOP, *map(str, arguments), "--json"]
    done = subprocess.run(line, capture_output=True, env={**os.environ, **(environment or {})})
    kilobytes = int(re.findall(rb"peak (\d+)", done.stderr)[-1])
    return Measured(json.loads(done.stdout), time.perf_counter() - began, kilobytes / 1024)


def published(data: Path, prefix: str) -> Iterator[tuple[Path, dict[str, str]]]:
    for row in csv.DictReader((data / "best-known.csv").read_text().splitlines()):
        if row["case"].startswith(prefix):
            yield data / f"{row['case']}.yaml", row


def described(runs: Sequence[Mapping[str, Any]]) -> str:
    """The means of some runs' summaries."""
    seconds = fmean(run["seconds"]["total"] / run["cycles"] for run in runs)
    cost, served = fmean(run["avoidable_cost"] for run in runs), fmean(run["service"]["fill_rate"] for run in runs)
    return f"{seconds:.2f} s a replan, an avoidable cost of {cost:,.0f}, {served:.1%} on time"
