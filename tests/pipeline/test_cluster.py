"""A real Dask cluster and an S3 server of our own, all on the loopback address."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from data.generate import surfaces
from natconv_batch import evaluate
from natconv_batch.pipeline.cluster import local_cluster
from natconv_batch.pipeline.options import Options
from natconv_batch.pipeline.ownership import LOCK
from natconv_batch.pipeline.parts import Task, write_part
from natconv_batch.pipeline.pieces import Piece
from natconv_batch.reading.settings import Settings
from tests.helpers import ROOT, as_in_a_file, python

Client = pytest.importorskip("distributed").Client
psutil = pytest.importorskip("psutil")

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="kills processes")
FILES = 16
ROWS = surfaces(FILES * 60_000).with_row_index("id")


@pytest.fixture
def inputs(natconv):
    Path("in").mkdir()
    for number, part in enumerate(ROWS.iter_slices(60_000)):
        part.write_parquet(f"in/{number:02}.parquet")


def assert_every_row_once():
    assert_frame_equal(pl.read_parquet("out/**/*.parquet"), as_in_a_file(evaluate(ROWS)))


def started(*flags):
    """A run in a process of its own, once it has written its first part."""
    command = [
        sys.executable,
        "-m",
        "natconv_batch",
        "run",
        Path("in").absolute(),
        "-o",
        f"{Path.cwd()}/out/",
    ]
    driver = psutil.Popen([*command, *flags], cwd=ROOT, stderr=subprocess.PIPE, text=True)
    deadline = time.monotonic() + 120
    while not list(Path("out").glob("*.parquet")):
        assert driver.poll() is None, driver.stderr.read()
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return driver


def test_the_same_rows_and_totals_as_one_process_from_a_cold_cache(natconv, inputs, tmp_path):
    flags = ("audit", "in", "--group-by", "geometry", "--set", "hours_per_year=8000")
    alone = natconv(*flags, "-o", "alone/", "--totals", "alone.csv")
    env = {"NATCONV_CACHE_DIR": str(tmp_path / "cache")}
    shared = python(
        "-m", "natconv_batch", *flags, "-o", "out/", "--totals", "out.csv", "--workers", 2, env=env
    )
    assert shared.returncode == 0, shared.stderr
    assert [line for line in shared.stderr.splitlines() if "compiling" not in line] == alone.err.splitlines()
    assert_frame_equal(pl.read_parquet("out/*.parquet"), pl.read_parquet("alone/*.parquet"))
    assert_frame_equal(pl.read_csv("out.csv"), pl.read_csv("alone.csv"), rel_tol=1e-12)
    assert (
        "compiling"
        not in python("-m", "natconv_batch", "run", "in/00.parquet", "-o", "a.arrow", env=env).stderr
    )


def test_a_worker_killed_mid_run(inputs):
    driver = started("--workers", "2")
    workers = [child for child in driver.children() if "spawn_main" in " ".join(child.cmdline())]
    listening = {
        c.laddr.ip
        for process in (driver, *workers)
        for c in process.net_connections()
        if c.status == "LISTEN"
    }
    threads = {worker.environ()["POLARS_MAX_THREADS"] for worker in workers}
    workers[0].kill()
    assert len(list(Path("out").glob("*.parquet"))) < FILES
    _, summary = driver.communicate(timeout=180)
    assert driver.returncode == 0, summary
    assert f"{ROWS.height:,} rows" in summary
    assert (len(workers), listening, threads) == (2, {"127.0.0.1"}, {str(max(1, pl.thread_pool_size() // 2))})
    assert_every_row_once()


def test_the_driver_killed_and_resumed(natconv, inputs):
    driver = started("--workers", "2")
    children = driver.children()
    driver.send_signal(signal.SIGKILL)
    driver.communicate(timeout=60)  # the pipe closes when the last worker has gone too
    assert all(
        not child.is_running() or child.status() == "zombie" for child in psutil.wait_procs(children, 5)[1]
    )
    left = len({path.name for path in Path("out").iterdir()} - {LOCK})
    assert 0 < left < FILES
    assert f"{FILES - left} written, {left} kept" in natconv("run", "in", "-o", "out/", "--resume").err
    assert_every_row_once()


def test_an_existing_cluster_and_a_worker_of_another_version(natconv, inputs):
    with local_cluster(1) as cluster, Client(cluster) as client:
        flags = ("run", "in", "-o", "out/", "--scheduler", cluster.scheduler_address)
        assert natconv(*flags).code == 0
        assert_every_row_once()
        client.run(exec, "import natconv_batch; natconv_batch.__version__ = '0.0.1'")
        refused = natconv(*flags)
    assert refused.code == 2
    assert "has natconv version 0.0.1" in refused.err
    late = Task(Piece("in/00.parquet", "00.parquet"), "out", Options(Settings()), version="0.0.1")
    assert "not 0.0.1" in write_part(late)
