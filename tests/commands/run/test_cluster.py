"""`--scheduler`, with a real Dask scheduler and two workers on loopback."""
import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.commands.run import faults
from tests.commands.run.support import (
    PATIENCE,
    ROOT,
    assert_valid,
    geometry,
    page_files,
    records,
    run,
    scans,
    start,
    wait_for,
)

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and the workers' processes."""
    processes = []

    def dask(*arguments):
        processes.append(subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard",
             "--dashboard-address", "127.0.0.1:0"], cwd=tmp_path, stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}))
        return processes[-1]

    def address():
        with suppress(OSError, ValueError):
            return json.loads((tmp_path / "scheduler.json").read_text())["address"]

    try:
        dask("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        wait_for(address)
        workers = [dask("worker", address(), "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address(), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE)
        yield address(), workers
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_same_pages(tmp_path, cluster):
    address, workers = cluster
    folder = scans(tmp_path / "in", "1.png", "2-hang-once.png", "3.png", "4-crash.png", "5.png", "6.png")
    process = start(folder, "-o", tmp_path / "out", "--scheduler", address, before=faults.SWITCH_ON)
    try:
        wait_for((tmp_path / "struck").exists)
        busy = int((tmp_path / "struck").read_text().split()[0])
        next(worker for worker in workers if worker.pid == busy).send_signal(signal.SIGKILL)
        output = process.communicate(timeout=PATIENCE)[0]
    finally:
        process.kill()
    assert process.returncode == 1
    assert "5 pages done, 15 lines, 1 failed" in output
    assert "its worker was killed" in records(tmp_path / "out")["4-crash.png"].cause
    assert_valid(tmp_path / "out")
    run(folder / "1.png", "-o", tmp_path / "local")
    assert list(map(geometry, page_files(tmp_path / "out"))) == [geometry(page_files(tmp_path / "local")[0])] * 5


def test_a_scheduler_that_does_not_answer_is_reported(tmp_path):
    import dask

    with socket.socket() as silent, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        result = run(scans(tmp_path / "in", "p.png"), "-o", tmp_path / "out", "--scheduler", address)
    assert (result.exit_code, f"no Dask scheduler answers at {address}" in result.output) == (2, True)
    assert not (tmp_path / "out").exists()
