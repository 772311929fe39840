"""Sort a batch's rows into patterns: by the names that they hold, and the cells that they fill."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.catalog.fluids import FLUIDS
from natconv_batch.engine import kernel_calls
from natconv_batch.engine.assignment import Assignment
from natconv_batch.engine.planner import Planner
from natconv_batch.frame.coolprop_ranges import pressure_ranges_of
from natconv_batch.frame.name_codes import coded
from natconv_batch.kernels.layout import WORD_BITS
from natconv_batch.reading.cells.buffers import Buffers, bitmap_of
from natconv_batch.reading.cells.name_columns import vocabulary_of
from natconv_batch.reading.cells.number_columns import Cells
from natconv_batch.reading.cells.site_words import first_filled
from natconv_batch.tracing.conditions import Answers
from natconv_batch.tracing.table_setup import AMBIENT, TABULATED, Answer, Setup

_FEW_PATTERNS = 256
_ASSIGNMENTS_KEPT = 64

Codes = NDArray[np.integer]


class _Sorting(NamedTuple):
    """Each row's pattern, and each pattern's code in each field."""

    pattern_of_row: NDArray[np.uint32]
    patterns: int
    codes: dict[str, Codes]

    def with_(self, other: "_Sorting") -> "_Sorting":
        pairs = self.pattern_of_row.astype(np.int64) * other.patterns + other.pattern_of_row
        distinct, pattern_of_row = np.unique(pairs, return_inverse=True)
        ours, theirs = np.divmod(distinct, other.patterns)
        codes = {name: of_pattern[ours] for name, of_pattern in self.codes.items()}
        codes |= {name: of_pattern[theirs] for name, of_pattern in other.codes.items()}
        return _Sorting(pattern_of_row.astype(np.uint32), len(distinct), codes)


class RowPatterns:
    def __init__(self, setup: Setup, planner: Planner) -> None:
        self._setup = setup
        self._planner = planner
        self.vocabularies = {
            name: vocabulary_of(name, setup.materials)
            for name, matched in setup.matches.items()
            if not matched.column.quantity
        }
        self.complaints: dict[str, dict[str, str]] = {name: {} for name in self.vocabularies}
        self._is_coolprop_set = setup.defaults.get("fluid", "air") not in FLUIDS
        self._assignments: dict[object, Assignment] = {}

    def names(self, table: pl.DataFrame, name: str) -> pl.Series:
        return first_filled(table, self._setup.matches[name], in_our_words=True)

    def assign(
        self, table: pl.DataFrame, cells: dict[str, Cells], columns: list[Buffers]
    ) -> tuple[NDArray[np.uint32], Assignment]:
        """Each row's pattern, and what is to be done for each pattern."""
        masks = {name: column for name, column in zip(cells, columns, strict=True) if column.validity}
        for name, column in cells.items():
            if column.is_ambient is not None:
                masks[f"{name} {AMBIENT}"] = bitmap_of(column.is_ambient)
        pattern_of_row, words, fields = self._numbered(table, list(self.vocabularies), masks)
        key = (tuple(masks), words.tobytes()) if len(words) <= _FEW_PATTERNS else None
        if assignment := self._assignments.get(key):
            return pattern_of_row, assignment

        sorting = self._sorted(table, masks, pattern_of_row, words, fields)
        is_all = len(sorting.codes) == len(fields)
        pressure_ranges: Sequence[Answer] = [None]
        fluids = self.vocabularies.get("fluid")
        if self._is_coolprop_set or (fluids and (sorting.codes["fluid"] == fluids.unknown).any()):
            names = self.names(table, "fluid") if fluids else None
            range_of_row, pressure_ranges = pressure_ranges_of(
                self._setup, table.height, names, cells.get("pressure_pa")
            )
            sorting = sorting.with_(
                _Sorting(range_of_row, len(pressure_ranges), {TABULATED: np.arange(len(pressure_ranges))})
            )
        assignment = self._assigned(sorting, cells, pressure_ranges)
        if key and is_all and TABULATED not in sorting.codes:
            if len(self._assignments) > _ASSIGNMENTS_KEPT:
                self._assignments.clear()
            self._assignments[key] = assignment
        return sorting.pattern_of_row, assignment

    def _numbered(
        self, table: pl.DataFrame, names: list[str], masks: dict[str, Buffers]
    ) -> tuple[NDArray[np.uint32], NDArray[np.int64], dict[str, tuple[int, int, int]]]:
        """By as many of these as fit in two words; with each field's word, first bit and width."""
        fields, choices, shift = {}, [], 0
        for name in names:
            width = self.vocabularies[name].empty.bit_length()
            if shift + width <= WORD_BITS:
                codes, meanings = coded(self.names(table, name), self.vocabularies[name])
                choices.append((codes, np.array(meanings, np.int64) << shift))
                fields[name], shift = (0, shift, width), shift + width
        fitting = list(masks)[:WORD_BITS]
        fields |= {name: (1, bit, 1) for bit, name in enumerate(fitting)}
        pattern_of_row, words = kernel_calls.classify(
            table.height,
            [(codes.values, meanings.ctypes.data) for codes, meanings in choices],
            [(masks[name].validity, bit) for bit, name in enumerate(fitting)],
        )
        return pattern_of_row, words, fields

    def _sorted(
        self,
        table: pl.DataFrame,
        masks: dict[str, Buffers],
        pattern_of_row: NDArray[np.uint32],
        words: NDArray[np.int64],
        fields: dict[str, tuple[int, int, int]],
        done: frozenset[str] = frozenset(),
    ) -> _Sorting:
        """With further passes for whatever did not fit."""
        codes: dict[str, Codes] = {
            name: words[:, word] >> shift & (1 << width) - 1 for name, (word, shift, width) in fields.items()
        }
        sorting, done = _Sorting(pattern_of_row, len(words), codes), done | fields.keys()
        names = [name for name in self.vocabularies if name not in done]
        masks = {name: mask for name, mask in masks.items() if name not in done}
        if names or masks:
            return sorting.with_(
                self._sorted(table, masks, *self._numbered(table, names, masks), frozenset(done))
            )
        return sorting

    def _assigned(
        self, sorting: _Sorting, cells: dict[str, Cells], pressure_ranges: Sequence[Answer]
    ) -> Assignment:
        everyone, codes = (1 << sorting.patterns) - 1, sorting.codes

        def giving(of_pattern: Codes, answers: Sequence[Answer]) -> dict[Answer, int]:
            present = np.flatnonzero(np.bincount(of_pattern))
            packed = np.packbits(of_pattern == present[:, None], axis=1, bitorder="little")
            return {
                answers[code]: int.from_bytes(bits, "little")
                for code, bits in zip(present.tolist(), packed, strict=True)
            }

        by_column = {name: giving(codes[name], names.answers) for name, names in self.vocabularies.items()}
        for name in cells:
            by_column[name] = {True: everyone}
            if name in codes or f"{name} {AMBIENT}" in codes:
                state = codes.get(name, 1) + codes.get(f"{name} {AMBIENT}", 0)
                by_column[name] = giving(np.asarray(state), (None, True, AMBIENT))
        if self._is_coolprop_set or "fluid" in by_column:
            by_column[TABULATED] = (
                giving(codes[TABULATED], pressure_ranges) if TABULATED in codes else {None: everyone}
            )
        answers = Answers(sorting.patterns, by_column)
        return Assignment(answers, self._planner.plan(answers))
