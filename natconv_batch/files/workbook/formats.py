"""Number formats, as far as they change what a number means. Digits are never rounded away."""

import operator
import re
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Literal, NamedTuple

import polars as pl

Kind = Literal["plain", "percent", "padded", "duration", "date"]

_LONGEST_CODE = 1024
_DAY_MS = 86_400_000
_LAST_DAY = 2_958_465  # 31 December 9999
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_CONDITION = re.compile(r"\[(<>|[<>]=?|=)\s*(-?\d*\.?\d+)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class Section(NamedTuple):
    kind: Kind
    condition: tuple[str, float] | None = None
    around_digits: tuple[str, ...] = ()  # if padded: the text before each whole digit, and after the last
    decimals: int = 0


class NumberFormat(NamedTuple):
    sections: tuple[Section, ...]
    counts_from_1904: bool

    def split(self, numbers: pl.Series, among: pl.Series) -> Iterator[tuple[Section, pl.Series]]:
        """Each section, with the positions of the numbers that it shows."""
        for section in self.sections:
            shown = among
            if section.condition:
                comparison, threshold = section.condition
                shown = among & _COMPARISONS[comparison](numbers, threshold)
            if section.kind != "plain" and shown.any():
                yield section, shown.arg_true()
            among = among & ~shown


def parse(code: str, *, counts_from_1904: bool) -> NumberFormat | None:
    """None for a format under which a number is just that number."""
    if len(code) > _LONGEST_CODE:
        raise ValueError("a number format is far longer than Excel allows")
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    sections = tuple(map(_section, parts[:3]))
    if not sections[0].condition:  # the others only restyle negative numbers and zero
        sections = sections[:1]
    is_plain = all(section.kind == "plain" for section in sections)
    return None if is_plain else NumberFormat(sections, counts_from_1904)


def _section(tokens: list[str]) -> Section:
    codes = [token.lower() for token in tokens]
    stated = next(filter(None, map(_CONDITION.fullmatch, codes)), None)
    condition = (stated[1], float(stated[2])) if stated else None
    if any(map(_ELAPSED.fullmatch, codes)):
        return Section("duration", condition)
    if set(codes) & set("dmyhs"):
        return Section("date", condition)
    if "%" in codes:
        return Section("percent", condition)
    point = codes.index(".") if "." in codes else len(codes)
    if codes[:point].count("0") < 2 or set(codes) & {",", "/", "?", "@", "e+", "e-"}:
        return Section("plain", condition)
    around = [""]
    for at, token in enumerate(tokens):
        if token == "0" and at < point:
            around.append("")
        elif token not in ("0", "#", ".") and token[0] not in "[_*":
            around[-1] += token[1:] if token[0] == "\\" else token.strip('"')
    return Section("padded", condition, tuple(around), codes[point:].count("0"))


def as_plain(numbers: pl.Series) -> pl.Series:
    return numbers.cast(pl.String).str.strip_suffix(".0")


def as_percent(numbers: pl.Series) -> pl.Series:
    """The point is moved, since 0.07 × 100 is not quite 7."""
    spelt = {number: f"{Decimal(repr(number)).scaleb(2):f}%" for number in numbers.unique()}
    return numbers.replace_strict(spelt, return_dtype=pl.String)


def as_padded(numbers: pl.Series, section: Section) -> pl.Series:
    """Null for a number that needs an exponent."""
    before, *between, after = section.around_digits
    parts = pl.col("plain").str.strip_prefix("-").str.splitn(".", 2)
    whole = parts.struct[0].str.zfill(len(between) + 1)
    fraction = parts.struct[1].fill_null("").str.pad_end(section.decimals, "0")
    digits = [whole]
    if any(between):
        digits = [whole.str.head(-len(between))]
        for at, text in enumerate(between):
            digits += [pl.lit(text), whole.str.slice(at - len(between), 1)]
    spelt = pl.concat_str(
        pl.when(pl.col("plain").str.starts_with("-")).then(pl.lit("-")),
        pl.lit(before),
        *digits,
        pl.when(fraction != "").then("." + fraction),
        pl.lit(after),
        ignore_nulls=True,
    )
    plain = as_plain(numbers).to_frame("plain")
    return plain.select(pl.when(~pl.col("plain").str.contains("[a-z]")).then(spelt)).to_series()


def in_hours(days: pl.Series) -> pl.Series:
    """To the millisecond, which is all that a spreadsheet keeps of a time."""
    return pl.Series((days * _DAY_MS).round().to_numpy() / (_DAY_MS / 24))


def as_duration(days: pl.Series) -> pl.Series:
    """Hours and minutes, and seconds if there are any: 36:00."""
    total = (pl.col("days").abs() * _DAY_MS).round().cast(pl.Int64, strict=False)
    spelt = pl.format(
        "{}{}:{}",
        pl.when(pl.col("days") < 0).then(pl.lit("-")).otherwise(pl.lit("")),
        total // 3_600_000,
        (total % 3_600_000).cast(pl.Datetime("ms")).dt.to_string("%M:%S%.f").str.strip_suffix(":00"),
    )
    return days.to_frame("days").select(spelt).to_series()


def as_moment(days: pl.Series, *, counts_from_1904: bool) -> pl.Series:
    """A time of day falls on 1899-12-31. Null beyond the calendar."""
    day = pl.col("days")
    # The 1900 system counts a 29 February that never was.
    shift = pl.when(day < 1).then(1).otherwise(1462) if counts_from_1904 else (day < 60).cast(pl.Int64)
    elapsed = (day * _DAY_MS).round().cast(pl.Int64, strict=False) + shift.cast(pl.Int64) * _DAY_MS
    since_1970 = elapsed - (datetime(1970, 1, 1) - datetime(1899, 12, 30)).days * _DAY_MS
    moment = pl.when(day.abs() <= _LAST_DAY).then(since_1970).cast(pl.Datetime("ms"))
    return days.to_frame("days").select(moment.dt.to_string("%Y-%m-%d %H:%M:%S%.f")).to_series()
