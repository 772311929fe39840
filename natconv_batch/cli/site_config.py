"""The config file that `natconv inspect -o` writes.

Only what the user gave is in force. Each of our proposals is a comment, and where we cannot know
the answer it holds a mark that a run refuses.
"""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from natconv_batch.errors import IGNORE, one_line
from natconv_batch.pipeline.config import CONFIG_FORMAT
from natconv_batch.pipeline.options import Options
from natconv_batch.reading.cells.name_columns import holds_insulation
from natconv_batch.reading.headers.user_map import is_called
from natconv_batch.reading.inspection import Inspected
from natconv_batch.reading.messages import meaning, name_in, unit_choices, worded
from natconv_batch.reading.missing_inputs import lacking, missing
from natconv_batch.reading.problems import CompetingColumns, DoubtfulMark, Repeated
from natconv_batch.reading.suspicions.header_topics import subjects
from natconv_batch.reading.table_layout import TableLayout
from natconv_batch.report.figures import rows
from natconv_batch.text import harmless

_TO_FILL_IN = "?"
_REWRITTEN = ("set", "map", "skip", "values")  # any other table is copied
_WORDS_LISTED = 200
_OFTEN_OTHERS = ("fluid", "pressure", "power")  # in a plant list, those of the contents or of a motor


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_entry(key, inner) for key, inner in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, float):
        return repr(value)  # JSON spells infinity otherwise
    text = json.dumps(value, ensure_ascii=False, default=str)
    return re.sub("[\x7f-\x9f\u2028\u2029]", lambda found: f"\\u{ord(found[0]):04x}", text)


def _entry(key: str, value: Any) -> str:
    return f"{key if re.fullmatch('[a-z][a-z0-9_]*', key) else _toml(key)} = {_toml(value)}"


def _proposal(key: str, value: Any, remark: str) -> str:
    return f"# {_entry(key, value)}  # {harmless(remark)}"


def _table(name: str, lines: Iterable[str]) -> list[str]:
    return ["", f"[{name}]", *lines]


def site_config(
    layout: TableLayout,
    columns: list[Inspected],
    suspected: Counter[str],
    options: Options,
    earlier: dict[str, Any],
) -> str:
    settings = layout.settings
    given = {key: value for key, value in earlier.items() if key != "skip" and not isinstance(value, dict)}
    given |= {"format": CONFIG_FORMAT, "sheet": options.sheet, "encoding": options.encoding}
    given |= {"decimal": settings.decimal}
    if settings.uncertainty is not None and not isinstance(earlier.get("uncertainty"), dict):
        given["uncertainty"] = True
    lines = [
        "# How to read this site's lists. To put a line in force, remove the # before it.",
        f"# Put your own answer in place of any {_TO_FILL_IN} or <unit>.",
        *(f"# To fix: {harmless(worded(problem))}" for problem in layout.problems),
        *(_entry(key, value) for key, value in given.items() if value is not None),
    ]
    if any(isinstance(problem, DoubtfulMark) for problem in layout.problems):
        lines.append(_proposal("decimal", _TO_FILL_IN, "point or comma"))
    lines += _table("set", _defaults(layout))
    lines += _table("map", _maps(layout, columns, suspected))
    lines += _table("skip", _skips(layout, columns))
    lines += _words(layout, columns)
    for name, entries in earlier.items():
        if isinstance(entries, dict) and name not in _REWRITTEN:
            lines += _table(name, (_entry(key, value) for key, value in entries.items()))
    return "\n".join(lines) + "\n"


def _typed(text: float | str) -> float | str:
    """Back from the text that a setting is kept as."""
    return json.loads(str(text)) if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", str(text)) else text


def _defaults(layout: TableLayout) -> Iterator[str]:
    yield "# For missing columns and empty cells. The values shown are examples."
    yield from (_entry(name, _typed(value)) for name, value in dict(layout.settings.defaults).items())
    for need in missing(layout.setup):
        yield _proposal(
            need.columns[0], need.example if need.is_general else _TO_FILL_IN, f"missing: {lacking(need)}"
        )


def _maps(layout: TableLayout, columns: list[Inspected], suspected: Counter[str]) -> Iterator[str]:
    yield f'# What your columns are; "{IGNORE}" passes one by. natconv list columns has our names.'
    yield from (_entry(theirs, name) for theirs, name in layout.settings.columns)
    contested = {problem.renamed for problem in layout.problems if isinstance(problem, Repeated)}
    for problem in layout.problems:
        contested |= (
            {matched.header for matched in problem.matches}
            if isinstance(problem, CompetingColumns)
            else set()
        )
    all_matches = {matched.header: matched for matched in layout.all_matches}
    for column in columns:
        header, match = one_line(column.header), all_matches.get(column.header)
        for ours, units in column.hints:
            yield _proposal(header, name_in(ours, units), f"if it is: {meaning(ours)}{unit_choices(units)}")
        if suspected[column.header]:
            if not column.hints and (named := subjects(column.header)):
                yield _proposal(
                    header, _TO_FILL_IN, f"it seems to bear on {named[0].stem}: {meaning(named[0])}"
                )
            yield _proposal(
                header, IGNORE, f"only if it has no bearing on its {rows(suspected[column.header])}"
            )
        elif match and (
            column.header in contested or not column.matched or match.column.stem in _OFTEN_OTHERS
        ):
            yield _proposal(header, IGNORE, f"if it is not ours: {meaning(match.column)}")


def _skips(layout: TableLayout, columns: list[Inspected]) -> Iterator[str]:
    yield '# Rows to leave uncomputed and out of the totals, such as "Status" = ["void", "future"].'
    given: dict[str, list[str]] = {}
    for header, word in layout.settings.skip:
        given.setdefault(header, []).append(word)
    yield from (_entry(header, words) for header, words in given.items())
    for column in columns:
        if column.voids:
            yield _proposal(one_line(column.header), column.voids, "if these rows are void")


def _words(layout: TableLayout, columns: list[Inspected]) -> Iterator[str]:
    tables: dict[str, dict[str, str]] = {}
    for theirs, word, ours in layout.settings.values:
        tables.setdefault(theirs, {})[word] = _entry(word, _typed(ours))
    for column in columns:
        if column.matched and column.unknown:
            theirs = next(
                (name for name in tables if is_called(column.header, name)), one_line(column.header)
            )
            name = column.matched.column.name
            wanted = "a number" if column.matched.column.quantity else "one of our names (natconv list)"
            wanted = (
                "a finish, or an emissivity"
                if name == "finish"
                else "a size"
                if name == "pipe_size"
                else wanted
            )
            wanted = 'a material, k in W/mK, or "none"' if holds_insulation(name) else wanted
            for text, count, _ in column.unknown[:_WORDS_LISTED]:
                proposal = _proposal(text, _TO_FILL_IN, f"{rows(count)}; {wanted}")
                tables.setdefault(theirs, {}).setdefault(text, proposal)
    for theirs, lines in tables.items():
        yield from _table(f"values.{_toml(theirs)}", lines.values())
