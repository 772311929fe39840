"""What each control does to the config. Whether the outcome makes sense is for the calculation to say."""

import re
from collections.abc import Sequence
from typing import Any

from natconv_batch.browser.given_files import own_name
from natconv_batch.browser.split_builder import pattern_for
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.errors import IGNORE, InputError
from natconv_batch.pipeline.config import options_of
from natconv_batch.pipeline.option_list import BY_KEY
from natconv_batch.reading.cells import site_words
from natconv_batch.reading.headers.recognition import NAMES, STEMS
from natconv_batch.reading.headers.user_map import called, our_name
from natconv_batch.report.toml_text import typed

Config = dict[str, Any]
SKIP, EMPTY_CELL = "(skip)", "(empty)"  # in the menu of a word, beside our names


def tidied(config: Config) -> Config:
    """An uploaded config, checked, with each option in the one form that the controls edit."""
    options = options_of(config, audit=True)
    skips: dict[str, list[str]] = {}
    for header, word in options.settings.skip:
        skips.setdefault(header, []).append(word)
    joins = [join.described() for join in options.rules.joins]
    for join in (join for join in joins if "file" in join):
        join["file"] = own_name(join["file"])  # so it can name only a file that was given to the page
    lists = {"without": [*options.rules.without], "confirm": [*options.settings.confirm]}
    splits = {header: [*patterns] for header, patterns in options.rules.split}
    choices = {key: value.lower() for key, value in config.items() if BY_KEY[key].choices}
    return _without_blanks(config | choices | lists | {"skip": skips, "join": joins, "split": splits})


def _without_blanks(config: Config) -> Config:
    if "values" in config:
        config["values"] = {header: words for header, words in config["values"].items() if words}
    return {key: value for key, value in config.items() if value not in ([], {}) or key == "uncertainty"}


def as_list(text: str) -> list[float | str]:
    """A comma alone parts nothing, since it may be a decimal mark."""
    return [typed(part) for part in re.split(r"[,;]?\s+|;|,$", text.strip()) if part]


def key_for(table: Config, header: str, headers: Sequence[str]) -> str:
    """What a table of the config calls this column."""
    return next((key for key in table if header in called(headers, key)), header)


def default_key(config: Config, column: str) -> str | None:
    """What [set] calls one of our inputs, if it gives it."""
    names = (
        name for name in reversed(config.get("set", {})) if (our_name(name) or [None])[0] is COLUMNS[column]
    )
    return next(names, None)


def _name(column: str, unit: str) -> str:
    """With no unit, the header or the cells must state one."""
    ours = COLUMNS[column]
    for name, (other, its_unit) in NAMES.items():
        if other is ours and its_unit and its_unit.suffix == unit:
            return name
    return ours.stem if STEMS[ours.stem] is ours else ours.name


class Editor:
    """Each public method is one action of the page, and takes that control's fields."""

    def __init__(self, config: Config, headers: Sequence[str]) -> None:
        self._config, self._headers = config, headers

    def apply(self, action: str, fields: dict[str, Any]) -> Config:
        if action.startswith("_") or action == "apply" or action not in vars(Editor):
            raise InputError("the page is out of date; reload it")
        getattr(self, action)(**fields)
        return _without_blanks(self._config)

    def _put(self, table: str, header: str, value: Any) -> None:
        entries = self._config.setdefault(table, {})
        key = key_for(entries, header, self._headers)
        if value:
            entries[key] = value
        else:
            entries.pop(key, None)

    def read_as(self, header: str, column: str, unit: str = "", fills: bool = False) -> None:
        name = _name(column, unit) if column in COLUMNS else column
        is_fill = fills and name != IGNORE
        self._put("map", header, None if is_fill else name)
        self._put("fill", header, name if is_fill else None)
        if column not in COLUMNS or not COLUMNS[column].quantity:
            self._put("ranges", header, None)

    def range_end(self, header: str, end: str) -> None:
        self._put("ranges", header, end)

    def split(self, header: str, patterns: str) -> None:
        self._put("split", header, [line.strip() for line in patterns.splitlines() if line.strip()])

    def split_by_example(self, header: str, cell: str, **parts: str) -> None:
        earlier = self._config.get("split", {})
        patterns = earlier.get(key_for(earlier, header, self._headers), [])
        fields = [parts[f"part{at}"] for at in range(len(parts))]
        self._put("split", header, [*dict.fromkeys([*patterns, pattern_for(cell, fields)])])

    def skip(self, header: str, word: str, is_on: bool = True) -> None:
        earlier = self._config.get("skip", {})
        words = earlier.get(key_for(earlier, header, self._headers), [])
        others = [other for other in words if site_words.key(other) != site_words.key(word)]
        self._put("skip", header, [*others, word] if is_on else others)

    def word(self, header: str, word: str, choice: str = "", number: str = "") -> None:
        tables = self._config.setdefault("values", {})
        words = tables.setdefault(key_for(tables, header, self._headers), {})
        for spelling in [other for other in words if site_words.key(other) == site_words.key(word)]:
            del words[spelling]
        if choice == SKIP:
            self.skip(header, word)
        elif meant := choice or number.strip():
            words[word] = "" if meant == EMPTY_CELL else typed(meant)

    def default(self, column: str, value: str, unit: str = "") -> None:
        while key := default_key(self._config, column):
            del self._config["set"][key]
        if value := value.strip():
            self._config.setdefault("set", {})[_name(column, unit)] = typed(value)

    def stock(self, keys: list[str], key: str, value: str, is_list: bool) -> None:
        """`keys` are the same figure in each unit, and `key` is the one that was chosen."""
        table = self._config.setdefault("stock", {})
        for other in keys:
            table.pop(other, None)
        if value.strip():
            table[key] = as_list(value) if is_list else typed(value.strip())

    def cover(self, key: str, value: str) -> None:
        table = self._config.setdefault("report", {})
        table.pop(key, None)
        if value.strip():
            table[key] = value.strip()

    def option(self, key: str, value: str | bool) -> None:
        types = BY_KEY[key].types
        self._config.pop(key, None)
        if isinstance(value, str) and dict in types:
            pairs = (line.partition("=") for line in value.splitlines() if line.strip())
            self._config[key] = {name.strip(): typed(text.strip()) for name, _, text in pairs}
        elif value:
            self._config[key] = typed(value.strip()) if isinstance(value, str) and float in types else value

    def option_word(self, key: str, word: str, is_on: bool) -> None:
        others = [other for other in self._config.get(key, []) if other != word]
        self._config[key] = [*others, word] if is_on else others

    def join(self, table: dict[str, str], mine: str, theirs: str) -> None:
        """`table` has the file or the sheet. Joining the same one again adds a key."""
        joins = self._config.setdefault("join", [])
        same = next((join for join in joins if {**join, "on": 0} == {**table, "on": 0}), None)
        if same is None:
            joins.append(same := {**table, "on": []})
        on = (same["on"] if isinstance(same["on"], dict) else {key: key for key in same["on"]}) | {
            mine: theirs
        }
        same["on"] = [*on] if all(left == right for left, right in on.items()) else on

    def unjoin(self, position: int) -> None:
        del self._config.get("join", [])[position : position + 1]

    def follow(self, table: str, key: str, value: Any) -> None:
        """A rule that the cells suggested."""
        if table:
            self._put(table, key, [value] if table == "split" and isinstance(value, str) else value)
        else:
            self._config[key] = value
