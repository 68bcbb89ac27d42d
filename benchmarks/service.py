"""The daemon over a long run."""

from __future__ import annotations

import re
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory

import httpx

from benchmarks.harness import LOTLOOP, Lines


@contextmanager
def _serving(scenario: str) -> Iterator[tuple[httpx.Client, Path, int]]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with TemporaryDirectory() as state, httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as client:
        line = [*LOTLOOP, "serve", scenario, "--state", state, "--port", str(port), "--speed", "max"]
        with subprocess.Popen(line, stderr=subprocess.DEVNULL) as process:
            try:
                while process.poll() is None:
                    with suppress(httpx.TransportError):
                        if client.get("/readyz").is_success:
                            break
                    time.sleep(0.1)
                yield client, Path(state, "lotloop.db"), process.pid
            finally:
                process.terminate()


def _megabytes(pid: int) -> float:
    """Of a process and its children."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    own = int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024
    return own + sum(_megabytes(int(child)) for child in children)


def daemon(data: Path | None) -> Lines:
    with _serving("line-12-rolling") as (client, _, _):
        waits = []
        for _ in range(1000):
            waits.append(client.get("/metrics").elapsed.total_seconds())
            time.sleep(0.005)
        stopping = time.perf_counter()
    yield f"/metrics during solves: {1000 * quantiles(waits, n=100)[-1]:.1f} ms at the 99th percentile of 1,000"
    yield f"SIGTERM ends it in {time.perf_counter() - stopping:.1f} s"
    with _serving("newsvendor") as (client, store, pid):
        for period in (2_000, 20_000):
            while client.get("/api/summary").json()["periods"] < period:
                time.sleep(0.2)
            series = client.get("/metrics").text.count("\nlotloop_")
            size = store.stat().st_size // 1024
            yield f"newsvendor at period {period:,}: {_megabytes(pid):.0f} MB, a store of {size} kB, {series} series"
