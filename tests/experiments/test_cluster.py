import socket

import pytest

from lotlib import InputError, load
from lotlib.experiments import experiment, workers
from tests.experiments import measures

distributed = pytest.importorskip("distributed")


def test_a_killed_worker_loses_no_run(tmp_path):
    instance = load("table-2-2").replace(source=str(tmp_path / "killed"))
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
    )
    with cluster:
        labels, address = ["CLSP/-/-", "PLSP/-/-", "SPL/ext/-"], cluster.scheduler_address
        runs = experiment(instance, labels, scheduler=address, measure=measures.die_once, cache=False)
    assert (tmp_path / "killed").exists()
    assert list(runs["cost"]) == [95, 72.5, 60]


def test_an_absent_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours, pytest.raises(InputError, match="cannot reach a Dask scheduler"):
        ours.bind(("127.0.0.1", 0))  # held but not listening
        experiment("table-2-2", scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}", cache=False)


def test_a_lost_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 2)
    cluster = distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", scheduler_kwargs={"dashboard": False}
    )
    wait, address = workers.wait, cluster.scheduler_address

    def close_then_wait(*arguments):
        cluster.close()
        return wait(*arguments)

    monkeypatch.setattr(workers, "wait", close_then_wait)
    with cluster:
        runs = experiment("table-2-2", ["CLSP", "PLSP"], scheduler=address, cache=False)
    assert [f"scheduler at {address} was lost" in error for error in runs["error"]] == [True, True]
