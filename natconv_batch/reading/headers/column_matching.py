"""Decide which of the user's columns is each of ours."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from natconv_batch.catalog.input_columns import AUDIT_COLUMNS
from natconv_batch.reading.headers import earlier_results
from natconv_batch.reading.headers.header_words import all_words
from natconv_batch.reading.headers.recognition import recognise
from natconv_batch.reading.headers.user_map import PASSED_BY, called, mapped_source, our_name
from natconv_batch.reading.problems import CompetingColumns, NoSuchColumn, NotOurName, Problem
from natconv_batch.reading.settings import Settings
from natconv_batch.tracing.table_setup import ColumnMatch

# What we, pandas and Polars put after a repeated name.
_REPEAT = re.compile(r"(.*?)(?:_duplicated)?[_.]\d+", re.DOTALL)
VARIED = "vary_"


class ColumnMatches(NamedTuple):
    matches: list[ColumnMatch]  # every column that could be one of ours
    passed_by: set[str]  # by the user's word, or because only an audit reads them
    problems: list[Problem]


def as_repeat(header: str, headers: Sequence[str]) -> ColumnMatch | None:
    """The meaning of the name that this one repeats."""
    repeat = _REPEAT.fullmatch(header)
    first = recognise(repeat[1]) if repeat and repeat[1] in headers else None
    return first and first._replace(header=header, loosely_matched=True)


def _varied(headers: Sequence[str], settings: Settings) -> dict[str, ColumnMatch]:
    """The columns of this sweep, and those of an earlier one that won over the table's own."""
    names = {varied.name for varied in settings.vary}
    found: dict[str, ColumnMatch] = {}
    for header in headers:
        name = re.sub(f"^(?:{VARIED})+", "", header)
        if (name != header or name in names) and (meant := our_name(name)):
            found[meant[0].name] = ColumnMatch(meant[0], header, meant[1])
    return {matched.header: matched for matched in found.values()}


def match_columns(headers: Sequence[str], settings: Settings) -> ColumnMatches:
    """Every column that could be one of ours. A mapped column wins over any other for the same input."""
    inputs = earlier_results.input_headers(headers)
    told: dict[str, ColumnMatch | None] = {}
    problems: list[Problem] = []
    for theirs, name in settings.columns:
        option, found = f'--map "{theirs}={name}"', called(inputs, theirs)
        if not called(headers, theirs) and theirs not in settings.optional:
            problems.append(NoSuchColumn(option, theirs, tuple(headers)))
            problems += [] if name in PASSED_BY or our_name(name) else [NotOurName(option, name)]
        for header in found:
            meant = None if name in PASSED_BY else mapped_source(header, theirs, name)
            told[header] = meant if isinstance(meant, ColumnMatch) else None
            if meant is not None and not isinstance(meant, ColumnMatch):
                problems.append(meant)

    told |= (varied := _varied(inputs, settings))
    beaten = {
        name for matched in varied.values() for name in (matched.column.name, *matched.column.outranked_by)
    }
    for header in inputs:
        competitor = told[header] if header in told else recognise(header)
        if competitor and competitor.column.name in beaten and header not in varied:
            told[header] = None

    taken = {matched.column for matched in told.values() if matched}
    passed_by = {header for header, matched in told.items() if matched is None}
    matches = []
    for header in inputs:
        matched = told[header] if header in told else recognise(header) or as_repeat(header, inputs)
        if matched and matched.column.name in AUDIT_COLUMNS and not settings.audit:
            passed_by.add(header)
        elif matched and (header in told or matched.column not in taken):
            matches.append(matched)
    return ColumnMatches(matches, passed_by, problems)


def all_matches(headers: Sequence[str], settings: Settings) -> list[ColumnMatch]:
    return match_columns(headers, settings).matches


def _rank(matched: ColumnMatch) -> tuple[bool, ...]:
    return not matched.loosely_matched, matched.exact, matched.loosely_matched and not matched.vague


def settle(all_matches: Iterable[ColumnMatch]) -> tuple[dict[str, ColumnMatch], list[Problem]]:
    """One column for each meaning. Our exact name beats a synonym, and that beats a header's words."""
    competing: dict[str, list[ColumnMatch]] = {}
    for matched in all_matches:
        competing.setdefault(matched.column.name, []).append(matched)
    matches: dict[str, ColumnMatch] = {}
    problems: list[Problem] = []
    for name, candidates in competing.items():
        best = [matched for matched in candidates if _rank(matched) == max(map(_rank, candidates))]
        if len(best) == 1:
            matches[name] = best[0]
        elif not best[0].loosely_matched:
            problems.append(CompetingColumns(tuple(best)))
    diameter = matches.get("diameter_m")
    if (
        diameter
        and diameter.loosely_matched
        and "pipe_size" in matches
        and not all_words(diameter.header) & {"od", "outer"}
    ):
        del matches["diameter_m"]  # "Line dia" beside a size is most likely the nominal size again
    return matches, problems
