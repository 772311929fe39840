"""Which of a table's columns are results of an earlier run, and which names ours will take."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from natconv_batch.catalog.results import ADDITIONS, AUDIT_RESULTS, RESULTS, STAND_ASIDE, SYSTEMS
from natconv_batch.reading.problems import NamesTaken, Problem, Repeated


def _results_with(prefix: str, headers: Sequence[str]) -> set[str]:
    found = {prefix + result.name(system) for result in RESULTS for system in SYSTEMS}
    for system in SYSTEMS:
        # Only all of them together: a lone cost_per_year beside a run's results is the user's own.
        audited = {prefix + result.name(system) for result in AUDIT_RESULTS}
        if audited <= set(headers):
            found |= audited
    return found.intersection(headers) | _additions(prefix, headers, found)


def _additions(prefix: str, headers: Sequence[str], released: set[str]) -> set[str]:
    """Their names are common, so they are ours only as we write them: whole groups, after the rest."""
    following = headers[max((at + 1 for at, header in enumerate(headers) if header in released), default=0) :]
    found: list[str] = []
    for addition in ADDITIONS:
        stretch = following[len(found) :][: len(addition.results)]
        spelt = [re.sub(f"^{re.escape(prefix)}(?:{STAND_ASIDE})*", prefix, header) for header in stretch]
        if any(spelt == [prefix + result.name(system) for result in addition.results] for system in SYSTEMS):
            found += stretch
    return set(found)


def earlier_results(headers: Sequence[str]) -> dict[str, set[str]]:
    """By prefix. A status column marks a table as our output."""
    prefixes = (header.removesuffix("calc_status") for header in headers if header.endswith("calc_status"))
    return {prefix: _results_with(prefix, headers) for prefix in prefixes}


def input_headers(headers: Sequence[str]) -> list[str]:
    """No result is read as an input: `surface_area_m2` already includes the count."""
    results = set().union(*earlier_results(headers).values())
    return [header for header in headers if header not in results]


def kept_headers(headers: Sequence[str], prefix: str) -> list[str]:
    """The user's columns that come back, ahead of the results."""
    # Without the notes beside it, the status may be the user's own, and nothing of theirs is replaced.
    replaced = earlier_results(headers).get(prefix, set()) if prefix + "calc_note" in headers else set()
    return [header for header in headers if header not in replaced]


def clashes(headers: Sequence[str], kept: Sequence[str], names: Collection[str]) -> list[Problem]:
    problems: list[Problem] = [Repeated(header) for header, count in Counter(headers).items() if count > 1]
    if taken := tuple(header for header in kept if header in names):
        problems.append(NamesTaken(taken))
    return problems
