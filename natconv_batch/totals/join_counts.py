"""How many keys of each join found no match, on either side, over all batches and files."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl

_KEY = "\0key "


def key_header(name: str, keys: int) -> str:
    """Of the column that holds each row's place in a joined table of so many keys."""
    return f"{_KEY}{keys} {name}"


class JoinCounts:
    def __init__(self, plain: dict[str, list[Any]] | None = None) -> None:
        # By that header: the rows with no match, and a bit for each key that was matched.
        self._counts = {header: (rows, int(bits, 16)) for header, (rows, bits) in (plain or {}).items()}

    def as_plain(self) -> dict[str, list[Any]]:
        return {header: [rows, f"{bits:x}"] for header, (rows, bits) in self._counts.items()}

    def add(self, table: pl.DataFrame, statuses: pl.Series) -> None:
        for header in (header for header in table.columns if header.startswith(_KEY)):
            places = table[header]
            is_matched = np.bincount(places.drop_nulls().to_numpy()) > 0
            bits = int.from_bytes(np.packbits(is_matched, bitorder="little").tobytes(), "little")
            self._add(header, places.filter(statuses != "skipped").null_count(), bits)

    def join(self, other: "JoinCounts") -> None:
        for header, (rows, bits) in other._counts.items():
            self._add(header, rows, bits)

    def _add(self, header: str, rows: int, bits: int) -> None:
        so_far, matched = self._counts.get(header, (0, 0))
        self._counts[header] = so_far + rows, matched | bits

    def each(self) -> Iterator[tuple[str, int, int]]:
        """The joined table's name, the list's rows with no match, and its own keys with none."""
        for header, (rows, bits) in self._counts.items():
            keys, _, name = header.removeprefix(_KEY).partition(" ")
            yield name, rows, int(keys) - bits.bit_count()
