"""A Dask cluster, whose scheduler and workers must all have this very Lotloop. Dask compares only its own packages."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from lotloop.errors import InputError, listed

WAIT_FOR_A_WORKER = 10.0  # seconds, since they are often started together with the study
PACKAGES = ("lotloop", "lotloop_planner", "lotloop_simulator")


def connect(address: str) -> Any:
    """A client, once the cluster is known to be fit for the work."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "lotloop[dask]"') from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers there ({error}).") from None
    try:
        _refuse_unfit(client, address)
    except BaseException:
        client.close()
        raise
    return client


def _refuse_unfit(client: Any, address: str) -> None:
    mend = "Install the same Lotloop there as here, and start it again."
    theirs = client.run_on_scheduler(_version_finder())
    if theirs != own_version():
        raise InputError(f"--scheduler {address}: the scheduler has {theirs}, and this is {own_version()}. {mend}")
    try:
        client.wait_for_workers(1, timeout=WAIT_FOR_A_WORKER)
    except TimeoutError:
        raise InputError(f"--scheduler {address}: it has no workers. Start one with: dask worker {address}") from None
    versions = sorted(client.run(_version_finder()).items())
    if others := [f"the worker {worker} has {theirs}" for worker, theirs in versions if theirs != own_version()]:
        raise InputError(f"--scheduler {address}: {listed(others, 3)}, and this is {own_version()}. {mend}")


@cache
def own_version() -> str:
    """The release, and a digest of the code, since two checkouts of one release may differ."""
    return _version_finder()()


def checked_call(version: str, function: Callable[..., Any], *arguments: Any) -> Any:
    """A worker may join after the study has begun, so each task asks again."""
    if own_version() != version:
        raise InputError(f"A Dask worker has {own_version()}, and this is {version}. Install the same Lotloop there.")
    return function(*arguments)


def _version_finder() -> Callable[[], str]:
    """A local function is sent whole, and so runs where there is another Lotloop or none."""

    def version() -> str:
        import hashlib
        from importlib import metadata, util
        from pathlib import Path

        digest = hashlib.sha256()
        for package in PACKAGES:
            spec = util.find_spec(package)
            if spec is None or spec.origin is None:
                return "no Lotloop"
            for text in sorted(path.read_text("utf-8") for path in Path(spec.origin).parent.rglob("*.py")):
                digest.update(hashlib.sha256(text.encode()).digest())
        try:
            release = metadata.version("lotloop")
        except metadata.PackageNotFoundError:
            release = "from source"
        return f"Lotloop {release} ({digest.hexdigest()[:8]})"

    return version
