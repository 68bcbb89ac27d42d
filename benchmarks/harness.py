"""What the benchmarks share."""

from __future__ import annotations

import csv
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

Lines = Iterator[str]
CASES = Path(__file__).parents[1] / "tests" / "cases"
LOTLOOP = [sys.executable, "-m", "lotloop"]
NO_DATA = "left out: it needs public data (--data)"


class Measured(NamedTuple):
    result: dict[str, Any]
    seconds: float  # of the whole process
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:.0f} MB"


def case(name: str) -> Path | str:
    return path if (path := CASES / f"{name}.yaml").exists() else name


def command(*arguments: object, environment: Mapping[str, str] | None = None) -> Measured:
    """Run Lotloop as a user would. The memory is that of its largest process."""
    began, line = time.perf_counter(), [*LOTLOOP, *map(str, arguments), "--json"]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env={**os.environ, **(environment or {})}
    ) as process:
        assert process.stdout
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return Measured(json.loads(printed), time.perf_counter() - began, usage.ru_maxrss / 1024)


def published(data: Path, prefix: str) -> Iterator[tuple[Path, dict[str, str]]]:
    for row in csv.DictReader((data / "best-known.csv").read_text().splitlines()):
        if row["case"].startswith(prefix):
            yield data / f"{row['case']}.yaml", row
