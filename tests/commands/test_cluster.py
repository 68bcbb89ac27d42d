"""A Dask cluster that is not fit for the work is refused."""

import os
import shutil
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

from lotloop import InputError
from lotloop.studies import cluster
from lotloop.studies.workers import Workers
from tests.tools import ROOT


@pytest.fixture(scope="module")
def address():
    """That of a scheduler in this process, with no workers."""
    with LocalCluster(n_workers=0, host="127.0.0.1", protocol="tcp://", processes=False, dashboard_address=None) as own:
        yield own.scheduler_address


def test_a_scheduler_with_no_workers_is_refused(address, monkeypatch):
    monkeypatch.setattr(cluster, "WAIT_FOR_A_WORKER", 0.1)
    with pytest.raises(InputError, match="it has no workers"), Workers(scheduler=address):
        pass


def test_a_scheduler_without_lotloop_is_refused(address, monkeypatch):
    cluster.own_version()
    monkeypatch.setattr(cluster, "PACKAGES", ("lotloop_is_not_installed",))
    with pytest.raises(InputError, match="the scheduler has no Lotloop"), Workers(scheduler=address):
        pass


@pytest.mark.slow
def test_a_worker_with_other_code_is_refused(address, tmp_path):
    shutil.copytree(ROOT / "lotloop", tmp_path / "lotloop", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "lotloop" / "studies" / "cluster.py").unlink()  # as in the first release
    command = [sys.executable, "-m", "dask", "worker", address, "--host", "127.0.0.1", "--no-nanny", "--no-dashboard"]
    command += ["--dashboard-address", "127.0.0.1:0"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    worker = subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL)
    try:
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=120)
        with (
            pytest.raises(InputError, match=r"the worker tcp://\S+ has Lotloop .*, and this is"),
            Workers(scheduler=address),
        ):
            pass
    finally:
        worker.kill()
        worker.wait()


def test_a_worker_that_joins_later_checks_each_task():
    assert cluster.checked_call(cluster.own_version(), abs, -2) == 2
    with pytest.raises(InputError, match="A Dask worker has Lotloop"):
        cluster.checked_call("Lotloop 0.0.1", abs, -2)
