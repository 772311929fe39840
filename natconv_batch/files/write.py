"""Write a table in the format that its extension names."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import IO, Literal

import polars as pl

from natconv_batch.errors import InputError
from natconv_batch.files.read import IPC, PARQUET
from natconv_batch.files.sheets import Sheet
from natconv_batch.files.uploads import credentials

_SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": "\t"}
_COMPRESSIONS: dict[str, Literal["gzip", "zstd"]] = {".gz": "gzip", ".zst": "zstd"}

# A spreadsheet runs a cell that starts like this, unless it is only a number or a dash.
_FORMULA = r"^(?:\s*[=+\-@＝＋－＠]|[\t\r])"
_HARMLESS = r"^ *[+\-]*[\d.,' ]*(?:[eE][+\-]?\d+)?$"


@dataclass(frozen=True)
class Extras:
    """What some formats can hold beside the rows. The functions are called once the rows are computed."""

    metadata: Callable[[], dict[str, str]] = dict
    sheets: Callable[[], Sequence[Sheet]] = tuple
    results: Mapping[str, str] = field(default_factory=dict)  # the user's name for each of ours
    numeric: Sequence[str] = ()  # the user's text columns that hold numbers
    verbatim: bool = False
    compression: str = "auto"


def format_of(name: str) -> str:
    """The extension, with that of any compression: ".csv.gz"."""
    suffixes = [suffix.lower() for suffix in PurePath(name).suffixes] or [""]
    if suffixes[-1] in (*PARQUET, *IPC, *_SEPARATORS, ".xlsx"):
        return suffixes[-1]
    if suffixes[-1] in _COMPRESSIONS and suffixes[-2:-1] and suffixes[-2] in _SEPARATORS:
        return "".join(suffixes[-2:])
    raise InputError(
        f"{name}: the output must end in .parquet, .csv, .tsv, .csv.gz, .csv.zst, .arrow or .xlsx"
    )


def write_table(table: pl.LazyFrame, file: IO[bytes] | str, extension: str, extras: Extras) -> int | None:
    """Returns the number of rows in the file, where it is cheap to read back."""
    # Releases add correlations, and Polars will not read two files together if their Enums differ.
    growing = [theirs for ours, theirs in extras.results.items() if ours == "correlation"]
    if extension in PARQUET:
        from natconv_batch.files.parquet import write_parquet

        return write_parquet(table, file, extras.compression, extras.metadata, growing)
    if extension in IPC:
        table = table.cast(dict.fromkeys(growing, pl.Categorical))
        table.sink_ipc(file, **credentials(file))
        return None
    for name, dtype in table.collect_schema().items():
        if dtype.is_nested() or dtype in (pl.Binary, pl.Object, pl.Duration):
            raise InputError(f'a {extension} file cannot hold the column "{name}" ({dtype}); write .parquet')
    if extension == ".xlsx":
        from natconv_batch.files.xlsx import write_xlsx

        assert not isinstance(file, str)
        return write_xlsx(table, file, extras.results, extras.numeric, extras.sheets)
    (table if extras.verbatim else _defused(table, extras.results)).sink_csv(
        file,
        separator=_SEPARATORS[extension[:4]],
        compression=_COMPRESSIONS.get(extension[4:], "uncompressed"),
        check_extension=False,
        **credentials(file),
    )
    return None


def _defused(table: pl.LazyFrame, results: Mapping[str, str]) -> pl.LazyFrame:
    """An apostrophe before any text that a spreadsheet would run as a formula."""
    schema = table.collect_schema()
    ours = set(results.values()) - {results.get("calc_note")}  # a note may start with the user's header
    texts = [
        name
        for name, dtype in schema.items()
        if dtype in (pl.String, pl.Categorical, pl.Enum) and name not in ours
    ]

    def defuse(rows: pl.DataFrame) -> pl.DataFrame:
        return pl.DataFrame(
            [_defused_cells(c.alias("")).alias(c.name) if c.name in texts else c for c in rows]
        )

    table = table.with_columns(
        pl.nth(schema.names().index(name)).cast(pl.String) for name in texts
    ).map_batches(defuse, streamable=True)
    return table.rename(
        {name: "'" + name for name in schema if re.match(_FORMULA, name) and not re.match(_HARMLESS, name)}
    )


def _defused_cells(text: pl.Series) -> pl.Series:
    """Comparing is ten times as fast as matching, and clears what starts with a digit or a letter."""
    first, last = str(text.min()), str(text.max())
    if not text.count() or "0" <= first <= last < "=" or "A" <= first <= last < "\x7f":
        return text
    suspects = (text < "0" if last < "=" else text.str.contains(_FORMULA)).arg_true()
    cells = text[suspects]
    risky = suspects.filter(cells.str.contains(_FORMULA) & ~cells.str.contains(_HARMLESS))
    return text.clone().scatter(risky, "'" + text[risky]) if len(risky) else text
