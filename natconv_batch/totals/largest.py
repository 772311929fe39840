"""The few rows with the largest loss. A misread row is usually among them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, cast

import polars as pl

from natconv_batch.formula import TINY

_KEPT = 3


class Largest:
    def __init__(self, plain: Iterable[Sequence[Any]] = ()) -> None:
        self.rows: list[tuple[float, int, str]] = [(loss, number, label) for loss, number, label in plain]

    def add(self, losses: pl.Series, described: Callable[[pl.Series], pl.DataFrame]) -> None:
        """`described` gives the number and the label of the rows at some positions."""
        least = self.rows[-1][0] if len(self.rows) == _KEPT else 0.0
        if cast(float, losses.max() or 0) >= max(least, TINY):
            at = (losses >= max(least, cast(float, losses.top_k(_KEPT).min()), TINY)).arg_true()
            at = at[
                losses[at]
                .to_frame("loss")
                .select(pl.arg_sort_by("loss", descending=True, maintain_order=True))
                .to_series()[:_KEPT]
            ]
            found = zip(losses[at], *described(at), strict=True)
            self.join(Largest((loss, number, label or "") for loss, number, label in found))

    def join(self, other: "Largest") -> None:
        self.rows = sorted([*self.rows, *other.rows], key=lambda row: (-row[0], row[1:]))[:_KEPT]
