"""Decide which of the user's columns is each of ours."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from natconv_batch.catalog.input_columns import AUDIT_COLUMNS
from natconv_batch.reading.headers import earlier_results
from natconv_batch.reading.headers.header_words import all_words
from natconv_batch.reading.headers.recognition import recognise
from natconv_batch.reading.headers.user_map import PASSED_BY, called, mapped_source, our_name
from natconv_batch.reading.problems import NoSuchColumn, NotOurName, Problem, Rivals
from natconv_batch.reading.settings import Settings
from natconv_batch.tracing.table_setup import Source

# What we, pandas and Polars put after a repeated name.
_REPEAT = re.compile(r"(.*?)(?:_duplicated)?[_.]\d+", re.DOTALL)
VARIED = "vary_"


class Claims(NamedTuple):
    sources: list[Source]  # every column that could be one of ours
    passed_by: set[str]  # by the user's word, or because only an audit reads them
    problems: list[Problem]


def as_repeat(header: str, headers: Sequence[str]) -> Source | None:
    """The meaning of the name that this one repeats."""
    repeat = _REPEAT.fullmatch(header)
    first = recognise(repeat[1]) if repeat and repeat[1] in headers else None
    return first and first._replace(header=header, lenient=True)


def _varied(headers: Sequence[str], settings: Settings) -> dict[str, Source]:
    """The columns of this sweep, and those of an earlier one that won over the table's own."""
    names = {varied.name for varied in settings.vary}
    found: dict[str, Source] = {}
    for header in headers:
        name = re.sub(f"^(?:{VARIED})+", "", header)
        if (name != header or name in names) and (meant := our_name(name)):
            found[meant[0].name] = Source(meant[0], header, meant[1])
    return {source.header: source for source in found.values()}


def claims(headers: Sequence[str], settings: Settings) -> Claims:
    """A mapped column silences its rivals."""
    inputs = earlier_results.input_headers(headers)
    told: dict[str, Source | None] = {}
    problems: list[Problem] = []
    for theirs, name in settings.columns:
        option, found = f'--map "{theirs}={name}"', called(inputs, theirs)
        if not called(headers, theirs) and theirs not in settings.optional:
            problems.append(NoSuchColumn(option, theirs, tuple(headers)))
            problems += [] if name in PASSED_BY or our_name(name) else [NotOurName(option, name)]
        for header in found:
            meant = None if name in PASSED_BY else mapped_source(header, theirs, name)
            told[header] = meant if isinstance(meant, Source) else None
            if meant is not None and not isinstance(meant, Source):
                problems.append(meant)

    told |= (varied := _varied(inputs, settings))
    beaten = {
        name for source in varied.values() for name in (source.column.name, *source.column.outranked_by)
    }
    for header in inputs:
        rival = told[header] if header in told else recognise(header)
        if rival and rival.column.name in beaten and header not in varied:
            told[header] = None

    taken = {source.column for source in told.values() if source}
    passed_by = {header for header, source in told.items() if source is None}
    sources = []
    for header in inputs:
        source = told[header] if header in told else recognise(header) or as_repeat(header, inputs)
        if source and source.column.name in AUDIT_COLUMNS and not settings.audit:
            passed_by.add(header)
        elif source and (header in told or source.column not in taken):
            sources.append(source)
    return Claims(sources, passed_by, problems)


def claimed(headers: Sequence[str], settings: Settings) -> list[Source]:
    return claims(headers, settings).sources


def _rank(source: Source) -> tuple[bool, ...]:
    return not source.lenient, source.exact, source.lenient and not source.vague


def settle(claimed: Iterable[Source]) -> tuple[dict[str, Source], list[Problem]]:
    """One column for each meaning. Our exact name beats a synonym, and that beats a header's words."""
    rivals: dict[str, list[Source]] = {}
    for source in claimed:
        rivals.setdefault(source.column.name, []).append(source)
    sources: dict[str, Source] = {}
    problems: list[Problem] = []
    for name, candidates in rivals.items():
        best = [source for source in candidates if _rank(source) == max(map(_rank, candidates))]
        if len(best) == 1:
            sources[name] = best[0]
        elif not best[0].lenient:
            problems.append(Rivals(tuple(best)))
    diameter = sources.get("diameter_m")
    if (
        diameter
        and diameter.lenient
        and "pipe_size" in sources
        and not all_words(diameter.header) & {"od", "outer"}
    ):
        del sources["diameter_m"]  # "Line dia" beside a size is most likely the nominal size again
    return sources, problems
