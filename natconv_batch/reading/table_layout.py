"""What a table means, as one value: `inspect` prints it, and the calculation runs on it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TypeVar

import polars as pl

from natconv_batch.catalog.input_columns import IMPLIED_COLUMNS
from natconv_batch.catalog.insulation import INSULATIONS, Insulation
from natconv_batch.catalog.pipes import STEEL
from natconv_batch.catalog.results import LINE, Result, needed_for
from natconv_batch.reading.cells import site_words
from natconv_batch.reading.cells.name_columns import casts_to_text
from natconv_batch.reading.cells.number_columns import Cells, pipe_materials, read_numbers
from natconv_batch.reading.headers import earlier_results
from natconv_batch.reading.headers.column_matching import claims, settle
from natconv_batch.reading.headers.user_map import called
from natconv_batch.reading.messages import refuse
from natconv_batch.reading.number_conventions import learn_habits, text_at
from natconv_batch.reading.options import result_columns
from natconv_batch.reading.options.defaults import resolve_defaults, with_words
from natconv_batch.reading.options.tolerances import resolve_tolerances
from natconv_batch.reading.problems import NoSuchColumn, NoUnit, Problem, WordsUnused
from natconv_batch.reading.settings import Habits, HabitsNeeded, Settings
from natconv_batch.reading.suspicions.from_read_columns import contradictions
from natconv_batch.reading.suspicions.from_unread_columns import Doubt, doubts_of
from natconv_batch.tracing.table_setup import Setup, Source

_ROWS_OF_A_REFUSED_TABLE = 10_000
Outcome = TypeVar("Outcome")


@dataclass(frozen=True, eq=False)
class Understanding:
    setup: Setup
    habits: Habits
    headers: tuple[str, ...] = ()
    settings: Settings = field(default_factory=Settings)
    claimed: tuple[Source, ...] = ()  # with those that lost to a rival or were set aside
    kept: tuple[str, ...] = ()  # the user's columns that come back
    unread: tuple[str, ...] = ()  # neither read nor passed by
    doubts: tuple[Doubt, ...] = ()
    skips: tuple[tuple[str, tuple[str, ...]], ...] = ()  # a header, and the words that void a row
    problems: tuple[Problem, ...] = ()
    computed: tuple[Result, ...] = ()
    result_names: dict[str, str] = field(default_factory=dict)  # of those that are written, by our SI names

    @property
    def needed(self) -> list[str]:
        """The columns that a calculation reads. With none of ours, any will do to count the rows."""
        read = [*(source.header for source in self.setup.columns), *dict(self.skips)]
        return list(dict.fromkeys(read)) or list(self.headers[:1])

    @property
    def pipe_material(self) -> str:
        return str(self.setup.defaults.get("pipe_material", STEEL))

    @property
    def lacks_a_unit(self) -> bool:
        return any(source.column.quantity and not source.unit for source in self.claimed)

    def cells(self, table: pl.DataFrame, name: str) -> Cells:
        """One of the number columns."""
        sources = self.setup.sources
        material: pl.Series | str = self.pipe_material
        if name == "pipe_size" and (column := sources.get("pipe_material")):
            material = pipe_materials(table[column.header], column, self.pipe_material)
        return read_numbers(table[sources[name].header], sources[name], self.habits, material)

    def computable(self, table: pl.DataFrame, name: str) -> Cells:
        """As `cells`, but in a minor column that we only took for ours, a bad cell is an empty one."""
        cells, given = self.cells(table, name), {*self.setup.sources, *self.setup.defaults}
        is_minor = name == "finish" or (
            name == "wall_thickness_m" and given.isdisjoint(("wall_k_w_mk", "bore_m"))
        )
        if cells.faults is not None and is_minor and self.setup.sources[name].lenient:
            return Cells(cells.values.fill_nan(None))
        return cells

    def unskipped(self, table: pl.LazyFrame) -> pl.LazyFrame:
        schema = table.collect_schema()
        for header, words in self.skips:
            if casts_to_text(schema[header]):
                table = table.filter(~site_words.is_among(text_at(schema, header), words))
        return table


def _by_header(
    option: str, entries: Iterable[tuple[str, ...]], headers: tuple[str, ...], settings: Settings
) -> tuple[dict[str, list[tuple[str, ...]]], list[Problem]]:
    """Entries that each start with what the user calls a column."""
    found: dict[str, list[tuple[str, ...]]] = {}
    problems: list[Problem] = []
    for theirs, *rest in entries:
        for header in (matches := called(headers, theirs)):
            found.setdefault(header, []).append(tuple(rest))
        if not matches and theirs not in settings.optional:
            problems.append(NoSuchColumn(option, theirs, headers))
    return found, problems


def _with_values(
    sources: list[Source], passed_by: set[str], headers: tuple[str, ...], settings: Settings
) -> tuple[list[Source], dict[str, Insulation], list[Problem]]:
    materials = INSULATIONS | dict(settings.materials)
    words, problems = _by_header("values", settings.values, headers, settings)
    worded = []
    for source in sources:
        source, bad = with_words(source, [(a, b) for a, b in words.pop(source.header, [])], materials)
        worded.append(source)
        problems += bad
    return (
        worded,
        materials,
        [*problems, *(WordsUnused(header) for header in words if header not in passed_by)],
    )


@lru_cache(maxsize=64)
def understand(headers: tuple[str, ...], settings: Settings, habits: Habits) -> Understanding:
    """From the headers and options alone. It never raises: what it cannot use is among its problems."""
    found = claims(headers, settings)
    claimed, materials, of_values = _with_values(found.sources, found.passed_by, headers, settings)
    sources, of_rivals = settle(source for source in claimed if source.header not in habits.set_aside)
    defaults, of_defaults = resolve_defaults(settings)
    tolerances, of_tolerances = resolve_tolerances(settings)
    kept = earlier_results.kept_headers(headers, settings.prefix)
    # Many a list has a "Contents". That alone asks for nothing, and is then not read.
    asking = {*defaults, *(name for name, source in sources.items() if name != "contents" or source.exact)}
    computed = result_columns.computed(settings, asking)
    if not set(computed) & set(LINE.results):
        sources.pop("contents", None)
        claimed = [source for source in claimed if source.column.name != "contents"]
    for implied in IMPLIED_COLUMNS:
        origin, needed_by = implied.read_from or ("", "")
        if needed_by in asking and origin in sources:
            sources[implied.name] = sources[origin]._replace(column=implied)
    names = result_columns.names(settings, computed, kept)
    of_names = earlier_results.clashes(headers, kept, names.values())
    skips, of_skips = _by_header("--skip", settings.skip, headers, settings)

    setup = Setup(
        sources,
        defaults,
        materials,
        settings.stock,
        tolerances,
        needed_for(computed),
        settings.units,
    )
    accounted = {*(source.header for source in sources.values()), *found.passed_by, *skips}
    unread = tuple(header for header in earlier_results.input_headers(headers) if header not in accounted)
    return Understanding(
        setup,
        habits._replace(decimal=settings.decimal or habits.decimal),
        headers,
        settings,
        tuple(claimed),
        tuple(kept),
        unread,
        (*contradictions(setup, settings, habits), *doubts_of(unread, headers, setup, settings.audit)),
        tuple((header, tuple(site_words.key(word) for (word,) in words)) for header, words in skips.items()),
        (*of_names, *found.problems, *of_rivals, *of_defaults, *of_tolerances, *of_values, *of_skips),
        computed,
        names,
    )


def studied(first: Understanding, table: pl.LazyFrame, *, expect_commas: bool = False) -> Understanding:
    """Again, with the habits that a pass over the table shows."""
    habits, problems = learn_habits(
        first.unskipped(table),
        first.claimed,
        first.settings.decimal,
        expect_commas=expect_commas,
        material=first.pipe_material,
    )
    second = understand(first.headers, first.settings, habits)
    return replace(second, problems=(*second.problems, *problems)) if problems else second


def unseen(schema: pl.Schema, settings: Settings) -> Understanding:
    """Of a lazy query, whose cells cannot be looked at in advance."""
    first = understand(tuple(schema), settings, Habits("never"))
    unitless = [source for source in first.claimed if source.column.quantity and not source.unit]
    set_aside = frozenset(source.header for source in unitless if source.lenient)
    second = understand(tuple(schema), settings, Habits("never", set_aside=set_aside))
    no_units = [
        NoUnit(source, source.column.quantity.units)
        for source in second.setup.columns
        if source.column.quantity and not source.unit and schema[source.header].is_numeric()
    ]
    refuse([*second.problems, *no_units])
    return second


def attempted(
    attempt: Callable[[Understanding], Outcome],
    headers: Sequence[str],
    settings: Settings,
    scan: Callable[[], pl.LazyFrame],
    *,
    study_first: bool = False,
    expect_commas: bool = False,
    known: Sequence[Problem] = (),
) -> Outcome:
    """Call `attempt`, and once more if it needs the table's habits. Refuses with every problem at once."""
    first = understand(tuple(headers), settings, Habits())
    is_refused = bool(known or first.problems) and not first.lacks_a_unit
    if not (is_refused or study_first or expect_commas or first.lacks_a_unit):
        try:
            return attempt(first)
        except HabitsNeeded:
            pass
    rows = scan().head(_ROWS_OF_A_REFUSED_TABLE) if is_refused else scan()
    if len(set(headers)) < len(headers):  # no column can be told by its name
        refuse(first.problems)
    second = studied(first, rows, expect_commas=expect_commas)
    refuse([*known, *second.problems])
    return attempt(second)
