"""The few rows with the largest loss. A misread row is usually among them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.formula import TINY

_KEPT = 3


class Largest:
    def __init__(self, plain: Iterable[Sequence[Any]] = ()) -> None:
        self.rows: list[tuple[float, int, str]] = [(loss, number, label) for loss, number, label in plain]

    def add(self, losses: NDArray[np.float64], described: Callable[[pl.Series], pl.DataFrame]) -> None:
        """`described` gives the number and the label of the rows at some positions."""
        least = self.rows[-1][0] if len(self.rows) == _KEPT else 0.0
        at = np.flatnonzero(losses >= max(least, TINY))
        if len(at) > _KEPT:
            at = at[losses[at] >= np.partition(losses[at], -_KEPT)[-_KEPT]]
        if len(at):
            at = at[np.argsort(-losses[at], kind="stable")[:_KEPT]]
            found = zip(losses[at].tolist(), *described(pl.Series(at, dtype=pl.UInt32)), strict=True)
            self.join(Largest((loss, number, label or "") for loss, number, label in found))

    def join(self, other: "Largest") -> None:
        self.rows = sorted([*self.rows, *other.rows], key=lambda row: (-row[0], row[1:]))[:_KEPT]
