"""Numbers as people type them: `1 250,5`, `−40 °F`, `2.5e3 mm`. Polars expressions throughout."""

import polars as pl

from natconv_batch.catalog.units import FILLER
from natconv_batch.reading.cells.inch_marks import DIAMETER_SIGNS, MARKS


def in_ascii(pattern: str) -> str:
    """Classes of every script's digits and letters take longer to compile than a list takes to read."""
    return (
        pattern.replace(r"\b", r"(?-u:\b)")
        .replace(r"\d", "[0-9]")
        .replace(r"\D", "[^0-9]")
        .replace(r"\w", "[0-9a-z_]")
    )


def _written_with(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{thousands}]\d{{3}})+|(?:[ '’]\d{{3}})+)"
    return in_ascii(rf"^(?:\d*|{grouped})(?:[{decimal}]\d*)?$")


_PATTERNS = {"point": _written_with(".", ","), "comma": _written_with(",", ".")}
# The apostrophe in front is what a spreadsheet, or our own CSV, puts before text.
_CELL = in_ascii(
    r"^'?(?<sign>[+-]?) ?(?<digits>[.,]?\d(?:[\d.,'’ ]*\d)?[.,]?)(?<power>[eE][+-]?\d+)?\s*(?<unit>\D.*)?$"
)


def tidy(text: pl.Expr) -> pl.Expr:
    """Plain digits, spaces and minus signs. A raised digit must not join the number before it."""
    marked = text.str.replace_all(r"([0-9])[²³¹⁰-⁹¼-¾⅐-⅞]", "$1?").str.replace_many(MARKS, leftmost=True)
    bare = marked.str.normalize("NFKC").str.strip_chars().str.strip_chars(f"{DIAMETER_SIGNS} ")
    return bare.str.replace(r"^[−–—‐](\s?[0-9.,])", "-$1")


def split(tidied: pl.Expr) -> pl.Expr:
    """A struct of sign, digits, power and unit; null fields where the cell is no number."""
    return tidied.str.extract_groups(_CELL)


def reads_with(mark: str, digits: pl.Expr) -> pl.Expr:
    return digits.str.contains(_PATTERNS[mark])


def is_ambiguous(digits: pl.Expr) -> pl.Expr:
    return digits.str.contains(r"^[1-9]\d{0,2}[.,]\d{3}$")


def value_with(mark: str) -> pl.Expr:
    """The number in the split columns, if it can be read with this decimal mark."""
    digits = pl.col("digits")
    bare = digits.str.replace_all("[, '’]" if mark == "point" else "[. '’]", "").str.replace(
        ",", ".", literal=True
    )
    number = pl.concat_str("sign", bare, "power", ignore_nulls=True).cast(pl.Float64, strict=False)
    return pl.when(reads_with(mark, digits)).then(number)


def squashed(unit: pl.Expr) -> pl.Expr:
    """As `units.squash`, and null for no unit. A cell must not get by on stray punctuation: "5-"."""
    plain = unit.str.to_lowercase().str.replace_all(FILLER, "")
    return pl.when(unit == "°").then(pl.lit("deg")).when(plain == "").then(pl.lit("?")).otherwise(plain)
