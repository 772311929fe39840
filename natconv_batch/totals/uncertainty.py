"""The interval on a total. An error that rows share adds up over them, and does not average away."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from natconv_batch.catalog.uncertainty import CONVECTION, INSULATION, NEW_INSULATION, is_two_sided
from natconv_batch.frame.calculator import Batch
from natconv_batch.tracing.sensitivity import Effect
from natconv_batch.tracing.table_setup import Setup

_SHARED_BY = {CONVECTION: "correlation", INSULATION: "material", NEW_INSULATION: "proposed_material"}
_lock = threading.Lock()


class Driver(NamedTuple):
    source: str  # of the model's, or an input's column
    which: str  # the correlation or the material, if the source has several
    below: float
    above: float


class Errors:
    def __init__(self, sums: dict[str, dict[str, list[float]]] | None = None) -> None:
        # By total and by "source: which", the shifts with the error up and down.
        self.sums = sums or {}

    def add(self, batch: Batch, effects: Sequence[Effect], setup: Setup) -> None:
        materials, columns = ["", *setup.materials], batch.columns
        effects = [effect for effect in effects if columns[effect.column].count()]
        counted = {name: pl.col(name).is_not_null() for name in {effect.result for effect in effects}}
        if "saving_per_year" in counted and "recommended" in columns:
            counted["saving_per_year"] &= pl.col("recommended")
        groups = batch.results.group_by(*_SHARED_BY.values(), is_gain=pl.col("q_total_w") < 0).agg(
            pl.when(counted[effect.result]).then(effect.column).sum().alias(effect.column)
            for effect in effects
        )
        for group in groups.iter_rows(named=True):
            for effect in effects:
                if shift := group[effect.column]:
                    total, source, which = (
                        effect.result,
                        effect.source,
                        group.get(_SHARED_BY.get(effect.source, "")),
                    )
                    if total == "q_total_w":
                        total, shift = ("gain", -shift) if group["is_gain"] else ("loss", shift)
                    if source in (INSULATION, NEW_INSULATION):
                        source, which = INSULATION, materials[int(which or 0)]
                    up, down = (shift, 0.0) if effect.sign > 0 else (0.0, shift)
                    self._add(total, f"{source}: {which or ''}", up, down if is_two_sided(source) else -up)

    def _add(self, total: str, key: str, up: float, down: float) -> None:
        with _lock:
            sums = self.sums.setdefault(total, {}).setdefault(key, [0.0, 0.0])
            sums[:] = sums[0] + up, sums[1] + down

    def join(self, other: Errors) -> None:
        for total, sums in other.sums.items():
            for key, shifts in sums.items():
                self._add(total, key, *shifts)

    def drivers(self, total: str) -> list[Driver]:
        """The largest first."""
        found = []
        for key, shifts in self.sums.get(total, {}).items():
            source, _, which = key.partition(": ")
            found.append(Driver(source, which, abs(min(*shifts, 0)), max(*shifts, 0)))
        return sorted(found, key=lambda driver: (-driver.below - driver.above, driver))

    def band(self, total: str, value: float) -> tuple[float, float]:
        below, above = spread(self.drivers(total))
        return value - below, value + above


def spread(drivers: Sequence[Driver]) -> tuple[float, float]:
    return math.hypot(*(d.below for d in drivers)), math.hypot(*(d.above for d in drivers))
