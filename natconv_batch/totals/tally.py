"""Totals over a run, gathered batch by batch in constant memory."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from natconv_batch.frame.calculator import Batch
from natconv_batch.notes import Severity
from natconv_batch.totals.join_counts import JoinCounts
from natconv_batch.totals.largest import Largest
from natconv_batch.totals.ledger import Ledger
from natconv_batch.totals.uncertainty import Errors

_lock = threading.Lock()


@dataclass
class Tally:
    """Heat is in the units of the results."""

    statuses: Counter[str] = field(default_factory=Counter)
    reasons: Counter[str] = field(default_factory=Counter)
    assumptions: Counter[str] = field(default_factory=Counter)
    used: Counter[str] = field(default_factory=Counter)  # rows that read each input column
    loss: float = 0.0
    gain: float = 0.0
    loss_in_doubt: float = 0.0  # of rows that an unread column seems to contradict
    suspected: Counter[str] = field(default_factory=Counter)  # such rows, by that column
    rows_without_q: int = 0  # and not skipped
    ledger: Ledger = field(default_factory=Ledger)  # empty unless auditing
    errors: Errors = field(default_factory=Errors)  # empty unless intervals are wanted
    joins: JoinCounts = field(default_factory=JoinCounts)
    largest: Largest = field(default_factory=Largest)

    @property
    def rows(self) -> int:
        return self.statuses.total()

    @property
    def counted(self) -> int:
        """The rows that are not skipped."""
        return self.rows - self.statuses["skipped"]

    def join(self, other: Tally) -> None:
        for name, value in vars(other).items():
            if isinstance(value, Counter | float | int):
                setattr(self, name, getattr(self, name) + value)
            else:
                getattr(self, name).join(value)

    def as_plain(self) -> dict[str, Any]:
        return vars(self) | {
            "ledger": self.ledger.as_plain(),
            "errors": self.errors.sums,
            "joins": self.joins.as_plain(),
            "largest": self.largest.rows,
        }

    @staticmethod
    def from_plain(plain: dict[str, Any]) -> Tally:
        fields: dict[str, Any] = {key: Counter(v) if isinstance(v, dict) else v for key, v in plain.items()}
        fields["ledger"] = Ledger.from_plain(plain["ledger"])
        fields["errors"] = Errors(plain.get("errors"))
        fields |= {"joins": JoinCounts(plain.get("joins")), "largest": Largest(plain.get("largest", ()))}
        return Tally(**fields)

    def add(self, batch: Batch, described: Callable[[pl.Series], pl.DataFrame] | None = None) -> None:
        """`described` gives the number and the label of the batch's rows at some positions."""
        q = batch.columns["q_total_w"]
        # By NumPy, since a query would wait for the threads that are compressing earlier batches.
        heat, outcome_of_row = q.to_numpy(), batch.outcome_of_row.to_numpy()
        losses = np.fmax(heat, 0.0)  # a null has become NaN, which this takes for 0
        loss, gain = float(losses.sum()), abs(float(np.fmin(heat, 0.0).sum()))
        is_doubted = np.array([bool(outcome.suspected) for outcome in batch.outcomes])
        in_doubt = losses[is_doubted[outcome_of_row]].sum() if is_doubted.any() else 0
        counts = np.bincount(outcome_of_row, minlength=len(batch.outcomes)).tolist()
        used, assumed = _facts(batch, counts)
        with _lock:
            self.joins.add(batch.table, batch.columns["calc_status"])
            if described:
                self.largest.add(losses, described)
            self.used += used
            self.assumptions += assumed
            self.loss += loss
            self.gain += gain
            self.loss_in_doubt += float(in_doubt)
            for outcome, rows in zip(batch.outcomes, counts, strict=True):
                if not rows:
                    continue
                self.statuses[outcome.status] += rows
                for note in outcome.notes:
                    self.reasons[f"{outcome.status}: {note.text}"] += rows
                for remark in outcome.remarks:
                    self.assumptions[remark] += rows
                for header in outcome.suspected:
                    self.suspected[header] += rows
                if outcome.status != "skipped" and "q_total_w" not in outcome.numbers:
                    self.rows_without_q += rows


def _facts(batch: Batch, rows_of_outcome: list[int]) -> tuple[Counter[str], Counter[str]]:
    """How many rows read each column, and how many of those with results rest on each assumption."""
    if batch.assignment is None:
        return Counter(), Counter()
    patterns = len(batch.assignment.lanes.of_pattern)
    computed = every = (
        np.bincount(batch.pattern_of_row, minlength=patterns)
        if patterns > 1
        else np.array([batch.table.height])
    )
    lacks_results = np.array(
        [rows > 0 and not o.numbers for o, rows in zip(batch.outcomes, rows_of_outcome, strict=True)]
    )
    if lacks_results.any():
        computed = every - np.bincount(
            batch.pattern_of_row[lacks_results[batch.outcome_of_row.to_numpy()]], minlength=patterns
        )
    return batch.assignment.count(Severity.USED, every), batch.assignment.count(Severity.REMARK, computed)


def by_count(counts: dict[str, int]) -> list[tuple[str, int]]:
    """Ties go by text, since batches finish in no fixed order."""
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))
