"""The site's own words: what they stand for, and which of them void a row."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import polars as pl

from natconv_batch.errors import InputError
from natconv_batch.reading.cells.name_columns import EMPTY, as_text, holds_insulation
from natconv_batch.tracing.table_setup import ColumnMatch

# What a number stands for, in a column of names.
CONDUCTIVITY, EMISSIVITY = "k = ", "emissivity = "
_WHOLE = r"^(-?\d+)\.0+$"


def key(word: str) -> str:
    """Words match whatever their case and spacing, and a code of 1 matches a cell of 1.0."""
    return re.sub(_WHOLE, r"\1", " ".join(word.lower().split()))


def keys(text: pl.Expr) -> pl.Expr:
    return text.str.to_lowercase().str.replace_all(r"\s+", " ").str.strip_chars().str.replace(_WHOLE, "$1")


def translation(text: pl.Expr, matched: ColumnMatch) -> pl.Expr:
    return keys(text).replace_strict(dict(matched.words), default=text) if matched.words else text


def translated(cells: pl.Series, matched: ColumnMatch) -> pl.Series:
    if not matched.words:
        return cells
    return as_text(cells).to_frame("text").select(translation(pl.col("text"), matched)).to_series()


def is_among(text: pl.Expr, words: Iterable[str]) -> pl.Expr:
    return keys(text.fill_null("")).is_in(list(words))


def without_decimal_mark(text: str) -> str:
    """ "0.04" as "4e-2", which reads the same in a table of decimal commas."""

    def rewritten(number: re.Match[str]) -> str:
        _, digits, exponent = Decimal(number[0]).as_tuple()
        return f"{''.join(map(str, digits))}e{exponent}"

    return re.sub(r"\d*\.\d+(?:[eE][+-]?\d+)?", rewritten, text, count=1)


def own_values(described: Any) -> tuple[tuple[str, str, str], ...]:
    """From a config file or from Python."""
    if not isinstance(described, Mapping) or not all(isinstance(w, Mapping) for w in described.values()):
        raise InputError('values: each column needs a table of its words, such as [values."Insul"] HC = 0.04')
    return tuple(
        (str(header), str(word), "" if ours is None else str(ours))
        for header, words in described.items()
        for word, ours in words.items()
    )


def own_skips(described: Any) -> tuple[tuple[str, str], ...]:
    """From a table of columns, each with a word or a list of them; or from texts such as "Void=Y"."""
    if isinstance(described, Mapping):
        return tuple(
            (str(header), str(word))
            for header, words in described.items()
            for word in (words if isinstance(words, list | tuple | set) else [words])
        )
    texts = described if isinstance(described, list | tuple) else [described]
    for text in texts:
        if not isinstance(text, str) or "=" not in text:
            raise InputError(f'--skip {text}: it needs an equals sign, as in --skip "Void=Y"')
    return tuple((header.strip(), word) for header, _, word in (text.rpartition("=") for text in texts))


def first_filled(table: pl.DataFrame, matched: ColumnMatch, *, in_our_words: bool) -> pl.Series:
    """A column's cells, and as text those of its fallbacks where it is empty."""

    def read(one: ColumnMatch) -> pl.Series:
        return translated(table[one.header], one) if in_our_words else table[one.header]

    cells = read(matched)
    for fallback in matched.fallbacks:
        text = as_text(cells.alias(""))
        # In a column of insulation, "none" and a dash are answers.
        blank = "" if holds_insulation(matched.column.name) else EMPTY
        is_blank = text.str.strip_chars().str.to_lowercase().str.contains(f"^(?:{blank})$").fill_null(True)
        cells = as_text(read(fallback).alias("")).zip_with(is_blank, text)
    return cells
