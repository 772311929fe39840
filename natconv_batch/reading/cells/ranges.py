"""Cells that hold a range, such as `62 - 88`, `-6 - 54` or `60 to 80 °C`."""

import polars as pl

from natconv_batch.catalog import units
from natconv_batch.catalog.units import Quantity
from natconv_batch.reading.cells import number_syntax

_NUMBER = r"[-+]?[.,]?[0-9](?:[0-9.,]*[0-9])?"
_UNIT = r"(?:[^0-9eE\s./~–—-][^0-9/~–—-]{0,7}?)?"


def range_ends(text: pl.Expr, quantity: Quantity | None) -> tuple[pl.Expr, pl.Expr]:
    """Both ends as cells of their own. Any other cell is both of its ends."""
    slash = "" if quantity is units.LENGTH else "|/"  # 1/2 is a length, and 60/80 a pair of temperatures
    between = rf"(?:[-–—−~…]|(?i:to|bis)|\.\.+{slash})"
    pattern = (
        rf"^(?P<low>{_NUMBER})\s*(?P<own>{_UNIT})\s*{between}\s*(?P<high>[−–]?{_NUMBER})\s*(?P<unit>[^0-9]*)$"
    )
    parts = number_syntax.tidy(text).str.extract_groups(pattern).struct
    own, unit = parts.field("own").str.strip_chars(), parts.field("unit")
    first_unit = pl.when(own.is_in(["", "°"])).then(unit).otherwise(own)
    first, second = parts.field("low") + " " + first_unit, parts.field("high") + " " + unit
    return first.str.strip_chars().fill_null(text), second.str.strip_chars().fill_null(text)
