"""Where the work of a study is done: here, on this machine's cores, or on a Dask cluster.

A task carries all that it needs and has no chance but its own key, so results do not depend on who does it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import as_completed
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from types import TracebackType
from typing import Any

from lotloop.planning import cores
from lotloop.studies.cluster import checked_call, connect, own_version

Task = tuple[Any, ...]  # a function and its arguments
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
PATIENCE = 3  # pools that may break in a row with nothing done


class Workers:
    def __init__(self, count: int | None = None, scheduler: str | None = None) -> None:
        self.count, self.scheduler = count or cores(), scheduler
        self._pool: Any = None

    def __enter__(self) -> Workers:
        if self.scheduler:
            self._pool = connect(self.scheduler)
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if self.scheduler:
            self._pool.close()
        elif self._pool:
            # A worker that is killed leaves Pyomo's lock behind, and Python warns of that.
            self._pool.shutdown(wait=True, kill_workers=error is not None)

    def results(self, tasks: Mapping[str, Task]) -> Iterator[tuple[str, Any]]:
        """Each task's key and result, as they come."""
        if self.scheduler:
            from distributed import as_completed as as_they_come

            submit = partial(self._pool.submit, checked_call, own_version(), _do, pure=False)
            keys = {submit(task): key for key, task in tasks.items()}
            yield from (
                (keys[future], result) for future, result in as_they_come(keys, self._pool.loop, with_results=True)
            )
        elif self.count == 1:
            yield from ((key, _do(task)) for key, task in tasks.items())
        else:
            yield from self._locally(dict(tasks))

    def _locally(self, left: dict[str, Task]) -> Iterator[tuple[str, Any]]:
        from loky import ProcessPoolExecutor  # unlike the standard one, it does not run the user's script again

        failures = 0
        while left:
            self._pool = self._pool or ProcessPoolExecutor(self.count, timeout=60, env=ONE_THREAD)
            try:
                keys = {self._pool.submit(_do, task): key for key, task in left.items()}
                for future in as_completed(keys):
                    result, failures = future.result(), 0
                    del left[keys[future]]
                    yield keys[future], result
            except BrokenProcessPool:
                self._pool, failures = None, failures + 1
                if failures == PATIENCE:
                    raise OSError("The workers keep dying, perhaps for lack of memory. Try fewer --workers.") from None


def _do(task: Task) -> Any:
    function: Callable[..., Any] = task[0]
    return function(*task[1:])
