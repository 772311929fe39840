"""Peak memory and time as the input grows tenfold, twice. Needs Linux and 35 GB of scratch space."""

import subprocess
import sys
import time

import numpy as np
import polars as pl
import pytest
from polars.io.plugins import register_io_source

from data import generate

SIZES = (2_000_000, 20_000_000, 200_000_000)
MEASURED = """
import os
from natconv_batch.cli.process import command
def report_and_exit(code, end=os._exit):
    print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")), flush=True)
    end(code)
os._exit = report_and_exit
command()
"""
REPORT = ("--report", "report.html", "--set", "hours_per_year=8000", "--set", "efficiency=0.8")


def measured(arguments, folder):
    """A command's seconds, and its peak memory in MiB."""
    began = time.perf_counter()
    run = subprocess.run(
        [sys.executable, "-c", MEASURED, *arguments], cwd=folder, capture_output=True, check=True
    )
    return time.perf_counter() - began, int(run.stdout) / 1024


def write_noise(rows, target):
    """Seven columns of floats with no digits in common, which lz4 leaves as large as they are."""

    def part(start):
        random, table = np.random.default_rng(start), generate.surfaces(min(500_000, rows - start), start)
        return table.with_columns(pl.col(pl.Float64) * random.uniform(0.99, 1, table.height))

    parts = register_io_source(
        lambda *_: map(part, range(0, rows, 500_000)), schema=generate.surfaces(0).schema
    )
    parts.sink_parquet(target, compression="lz4")


def verdict(is_met):
    return "met" if is_met else "MISSED"


@pytest.mark.parametrize(
    ("command", "extension", "flags", "sizes", "write"),
    [
        ("run", "parquet", (), SIZES, generate.write),
        ("run", "parquet", (), SIZES, write_noise),
        ("run", "csv", (), SIZES, generate.write),
        ("audit", "parquet", REPORT, (1_000_000, 10_000_000), generate.write),
    ],
)
def test_memory(tmp_path, note, command, extension, flags, sizes, write):
    source, target, peaks = tmp_path / f"in.{extension}", tmp_path / "out.parquet", []
    note(f"{command}, {extension}{' of noise' * (write is write_noise)} to parquet")
    for rows in sizes:
        write(rows, source)
        seconds, peak = measured([command, source, "-o", target, *flags], tmp_path)
        peaks.append(peak)
        assert pl.scan_parquet(target).select(pl.len()).collect().item() == rows
        bytes_per_row = "{:.0f} bytes a row in, {:.0f} out".format(
            *(f.stat().st_size / rows for f in (source, target))
        )
        report = f", report {(tmp_path / 'report.html').stat().st_size / 1e3:.0f} kB" if flags else ""
        speed = f"{seconds / rows * 1e9:6.0f} ns/row"
        note(f"  {rows:12,} rows  peak {peaks[-1]:5.0f} MiB  {speed}  {bytes_per_row}{report}")
        source.unlink()
        target.unlink()
    growth = max(peaks) / peaks[0]
    note(f"  under 1 GiB: {verdict(max(peaks) < 1024)}")
    note(f"  growth {growth:.2f}×, at most 1.5×: {verdict(growth <= 1.5)}")


def test_sweep(tmp_path, note):
    """Against the same rows from a file, which for the largest would measure only the disk."""
    pipe = {"geometry": "pipe", "diameter_mm": 60.3, "length_m": 1, "t_ambient_c": 20, "emissivity": 0.8}
    pl.DataFrame([pipe]).write_parquet(tmp_path / "one.parquet")
    output = ("-o", "out.parquet", "--results", "h_conv,q_total")
    note("run, one row swept, to parquet")
    for step, rows in (("1", 1_000_000), ("0.1", 10_000_000), ("0.01", 100_000_000)):
        vary = ("--vary", f"t_surface_c=30:129.999:{step}", "--vary", "wind_m_s=0:9.999:0.001")
        seconds, peak = measured(["run", "one.parquet", *vary, *output], tmp_path)
        swept = pl.scan_parquet(tmp_path / "out.parquet")
        assert swept.select(pl.len()).collect().item() == rows
        note(f"  {rows:12,} rows  peak {peak:5.0f} MiB  {seconds / rows * 1e9:6.0f} ns/row")
        if rows == 10_000_000:
            swept.select(*pipe, "t_surface_c", "wind_m_s").sink_parquet(tmp_path / "in.parquet")
            total = swept.select(pl.col("q_total_w").sum()).collect().item()
            from_a_file, _ = measured(["run", "in.parquet", *output], tmp_path)
            again = pl.scan_parquet(tmp_path / "out.parquet").select(pl.col("q_total_w").sum())
            assert again.collect().item() == pytest.approx(total, rel=1e-9)
            note(f"  {seconds / from_a_file:.2f}× as long as the same rows from a file")
