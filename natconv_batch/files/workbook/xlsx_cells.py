"""What each cell of an xlsx sheet holds."""

from typing import NamedTuple

import numpy as np
import polars as pl

from natconv_batch.files.workbook.allowance import Allowance
from natconv_batch.files.workbook.markup import Tags, attribute, unescaped
from natconv_batch.files.workbook.sheet import Positions
from natconv_batch.files.workbook.styles import Styles

# LibreOffice may keep a placeholder when it saves, so the fix names Excel.
UNCALCULATED = "#UNCALCULATED: open and save in Excel, or recalculate all in Excel"
_UNREADABLE = "#ERROR"
_KINDS = pl.Enum(["n", "s", "str", "b", "e", "other"])


class Shared(NamedTuple):
    """What the sheets of a workbook have in common."""

    strings: pl.DataFrame
    styles: Styles
    zero_is_placeholder: bool
    allowance: Allowance


def contents(
    tags: Tags, cells: Positions, formulas: Positions, looks: pl.Series, shared: Shared
) -> pl.DataFrame:
    """The number, text, format and strike of each cell. Both of the first are null in an empty one."""
    values, has_formula = tags.named("v"), np.zeros(len(cells), bool)
    has_formula[tags.owners(cells, formulas)] = True
    inline = tags.strings(cells)
    frame = _meanings(looks, shared.styles).with_columns(
        value=inline["text"].clear(len(cells)).scatter(tags.owners(cells, values), tags.text(values, "v")),
        has_formula=has_formula,
        inline=inline["text"],
        struck=pl.col("struck") | inline["struck"],
    )
    kind, value = pl.col("kind"), pl.col("value")
    frame = frame.with_columns(parsed=value.cast(pl.Float64, strict=False))
    parsed = pl.col("parsed")
    is_entry = (kind == "s") & (parsed >= 0) & (parsed < shared.strings.height)
    positions = frame.select(pl.when(is_entry).then(parsed).cast(pl.UInt32)).to_series()
    shared.allowance.require_unpacked(int(shared.strings["bytes"][positions].sum()))
    entries = shared.strings[positions]
    frame = frame.with_columns(
        number=pl.when(kind == "n").then(parsed),
        text=pl.coalesce("inline", entries["text"]),
        struck=pl.col("struck") | entries["struck"].fill_null(False),
    )
    is_usual = (pl.col("number").is_not_null() | pl.col("text").is_not_null() | value.is_null()) & ~pl.col(
        "has_formula"
    )
    unusual = frame.select(~is_usual | (kind == "e")).to_series().arg_true()
    found = frame.select("number", "text", "format", "struck")
    if len(unusual):
        settled = _settled(frame[unusual], shared)
        found = found.with_columns(found[column.name].scatter(unusual, column) for column in settled)
    return found


def _meanings(looks: pl.Series, styles: Styles) -> pl.DataFrame:
    distinct = looks.unique()
    style = attribute(distinct, "s").cast(pl.Int64, strict=False).fill_null(0)
    meanings = pl.DataFrame(
        {
            "kind": attribute(distinct, "t").fill_null("n").cast(_KINDS, strict=False).fill_null("other"),
            "format": pl.Series([styles.format_of.get(number) for number in style], dtype=pl.Int32),
            "struck": style.is_in(styles.struck),
        }
    )
    return meanings[looks.cast(pl.Enum(distinct)).to_physical()]


def _settled(cells: pl.DataFrame, shared: Shared) -> pl.DataFrame:
    """Formulas, errors, truth values and whatever else is neither a plain number nor a string."""
    kind, value, number, text = pl.col("kind"), pl.col("value"), pl.col("number"), pl.col("text")
    bare = value.str.strip_chars()
    is_missing = value.is_null() | ((bare == "") & (kind != "str"))  # a text result may be empty
    is_placeholder = (kind == "n") & (bare == "0") & shared.zero_is_placeholder
    is_uncalculated = pl.col("has_formula") & text.is_null() & (is_missing | is_placeholder)
    cells = cells.with_columns(
        value=unescaped(cells["value"]),
        number=pl.when((kind == "n") & ~is_uncalculated).then(bare.cast(pl.Float64, strict=False)),
        text=pl.when(is_uncalculated).then(pl.lit(UNCALCULATED)).otherwise(text),
    )
    other = (
        pl.when(kind == "e")
        .then(pl.when(bare.str.starts_with("#")).then(bare).otherwise(pl.lit(_UNREADABLE)))
        .when(is_missing | number.is_not_null())
        .then(None)
        .when(kind == "s")
        .then(pl.lit(_UNREADABLE))
        .when(kind == "b")
        .then((~bare.is_in(["0", "false"])).cast(pl.String))
        .otherwise(value)
    )
    return cells.select(number, text.fill_null(other))
