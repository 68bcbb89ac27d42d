"""What a result was made with. The same seed gives the same result only under the same versions."""

from __future__ import annotations

import hashlib
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

import lotloop_planner
import lotloop_simulator

LIBRARIES = ("numpy", "scipy", "numba", "highspy", "simpy")


@cache
def versions() -> dict[str, str]:
    """`build` is a digest of the planner and the simulator, which tells two builds of one version apart."""
    own = {"lotloop": version("lotloop"), "build": _digest(), "python": platform.python_version()}
    return own | {name: version(name) for name in LIBRARIES} | {"platform": f"{platform.system()} {platform.machine()}"}


def _digest() -> str:
    digest = hashlib.sha256()
    for package in (lotloop_planner, lotloop_simulator):
        folder = Path(package.__path__[0])
        for path in sorted(folder.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
