"""Times contenders at one piece of work, and prints them as ratios to natconv in the same run.

A shared machine's speed drifts by a factor of two. So natconv is timed again just before each of
a contender's rounds, and the ratio is the median over those pairs.
"""

import statistics
import time
from collections import defaultdict
from typing import NamedTuple

import pytest

from benchmarks import chart
from natconv_batch import evaluate
from natconv_batch.engine import code

OURS = "natconv"
HEADLINE = "five shapes, 4,000,000 rows"


class Entry(NamedTuple):
    median: float
    unit: str
    ratio: float | None  # of this contender's time to natconv's
    target: float | None  # the least ratio that we aim for
    at_most: float | None  # the greatest, for a harder case of our own


_entries: dict[str, dict[str, Entry]] = defaultdict(dict)
_ours = {}
_notes: list[str] = []


def warmed(table, **options):
    """As after a long job, or in any process that finds the fused loops of one stored."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(code, "_ROWS_THAT_REPAY", 0)
        patch.setattr(code, "_ROWS_THAT_REPAY_LOADING", 0)
        evaluate(table, **options)
    return table


def never_fused(table):
    """A job of its own, by way of a prefix, which is left as it was planned."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(code.Code, "expect", lambda *_: None)
        return evaluate(table, prefix="steps_")


def pytest_addoption(parser):
    parser.addoption("--chart", help="draw the headline race to this SVG file")
    parser.addoption("--released", help="a commit of this repository to race against")


@pytest.fixture
def race(benchmark):
    """Time `function` as `contender` at `work`, and return its result. With `rows`, per row.

    `ours` is natconv at the same work, if no earlier test has timed that.
    """

    def run(work, contender, function, *, rows=None, rounds=15, target=None, at_most=None, ours=None):
        scale, unit = (1e9 / rows, "ns/row") if rows else (1e3, "ms")
        paired = []
        if ours:
            _ours[work] = ours, scale

        def time_ours():
            our_function, our_scale = _ours[work]
            began = time.perf_counter()
            our_function()
            paired.append((time.perf_counter() - began) * our_scale)

        benchmark.group = work
        setup = time_ours if work in _ours else None
        result = benchmark.pedantic(function, setup=setup, rounds=rounds, warmup_rounds=1)
        if benchmark.stats:
            times = [seconds * scale for seconds in benchmark.stats.stats.data]
            ratios = [theirs / ours for theirs, ours in zip(times, paired[1:], strict=False)]
            ratio = statistics.median(ratios) if ratios else None
            if ours:
                _entries[work][OURS] = Entry(statistics.median(paired), unit, None, None, None)
            _entries[work][contender] = Entry(statistics.median(times), unit, ratio, target, at_most)
        if contender == OURS:
            _ours[work] = function, scale
        return result

    return run


@pytest.fixture
def note():
    """Add a line of other figures below the table."""
    return _notes.append


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter):
    write = terminalreporter.write_line
    terminalreporter.section("median times, and paired ratios; above 1, natconv is the faster")
    for work, entries in _entries.items():
        write(work)
        for contender, (median, unit, ratio, target, at_most) in entries.items():
            line = f"  {contender:34}{median:10,.1f} {unit:7}" + (f"{ratio:9,.2f}×" if ratio else "")
            if ratio and target:
                line += f"  at least {target:.2f}×: {'met' if ratio >= target else 'MISSED'}"
            if ratio and at_most:
                line += f"  at most {at_most:.2f}×: {'met' if ratio <= at_most else 'MISSED'}"
            write(line)
    for line in _notes:
        write(line)
    if path := terminalreporter.config.getoption("--chart"):
        ratios = {name: entry.ratio or 1 for name, entry in _entries[HEADLINE].items()}
        # A loop in Python would leave the other bars too short to see.
        chart.draw(HEADLINE, {name: ratio for name, ratio in ratios.items() if ratio < 50}, path)
