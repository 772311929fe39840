"""The Python entry points."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import numpy as np
import polars as pl

from natconv_batch.errors import InputError, for_python, suggestion
from natconv_batch.files import system
from natconv_batch.files import table as tables
from natconv_batch.frame.foreign import Foreign, adopted
from natconv_batch.frame.job import Job, job_for
from natconv_batch.pipeline.config import options_of, read_config
from natconv_batch.pipeline.options import Options
from natconv_batch.reading.cells.site_words import own_skips, own_values
from natconv_batch.reading.options import sweeps
from natconv_batch.reading.settings import Settings
from natconv_batch.reading.table_layout import TableLayout, from_schema, run_with_rescan

Location = str | os.PathLike[str]


class _Unset(str):
    """A default that a config file may replace, unlike the same text from the caller."""


_NO_PREFIX: Any = _Unset("")
_SI: Any = _Unset("si")
_USUAL_RESULTS = 16


def evaluate(
    frame: Any,
    *,
    defaults: Mapping[str, float | str] | None = None,
    columns: Mapping[str, str] | None = None,
    prefix: str = _NO_PREFIX,
    units: Literal["si", "us"] = _SI,
    decimal: Literal["point", "comma"] | None = None,
    materials: Mapping[str, Mapping[str, Any]] | None = None,
    values: Mapping[str, Mapping[Any, float | str]] | None = None,
    skip: Mapping[str, Any] | Sequence[str] | None = None,
    results: Sequence[str] | str | None = None,
    uncertainty: Mapping[str, float | str] | bool | None = None,
    vary: Mapping[str, Any] | None = None,
    config: Location | None = None,
) -> Any:
    """The table with h, heat loss and a status added to every row.

    Args:
        frame: A Polars DataFrame or LazyFrame, an Arrow table or a pandas DataFrame comes back as the
            same kind, and a LazyFrame streams. A dict of values or arrays, a list of dicts, or an Arrow
            stream such as a DuckDB query comes back as a Polars DataFrame.
        defaults: Values for missing columns and empty cells, such as `{"t_ambient_c": 20}`.
        columns: What your columns are, such as `{"Op. temp": "t_surface_f", "Area": "ignore"}`.
        prefix: Put before the name of each result column.
        units: The units of the results, which are named for them.
        decimal: The decimal mark of numbers held as text, where the table leaves it in doubt.
        materials: Your own insulation, as in a config file: `{"cork": {"k_w_mk": 0.04}}`.
        values: What your own words stand for: `{"Insul. code": {"HC": "mineral_wool", "PP": 0.04}}`.
        skip: Rows to leave uncomputed, by a cell or any of several: `{"Void": ["Y", "X"]}`.
        results: Only these result columns and `calc_status`, such as `["h_conv", "q_total"]`.
        uncertainty: True for a 95 % band on q, or ± limits to carry into it: `{"t_surface_c": 2}`.
        vary: Every row at every combination of these: `{"gap_mm": [4, 6], "power_w": "5:50:5"}`.
        config: A config file. The other arguments override it.

    Raises:
        InputError: The table as a whole cannot be understood. A bad row never raises.

    >>> pipe = pl.DataFrame({"geometry": ["pipe"], "diameter_mm": 60.3, "length_m": 1, "t_surface_c": 150})
    >>> round(evaluate(pipe, defaults={"t_ambient_c": 20, "emissivity": 0.8})["q_total_w"][0])
    402
    """
    with _in_python():
        options = _options(
            config,
            audit=False,
            defaults=defaults,
            columns=columns,
            prefix=prefix,
            units=units,
            decimal=decimal,
            materials=materials,
            values=values,
            skip=skip,
            results=results,
            uncertainty=uncertainty,
            vary=vary,
        )
        return _calculated(frame, options.settings)


def audit(
    frame: Any,
    *,
    defaults: Mapping[str, float | str] | None = None,
    columns: Mapping[str, str] | None = None,
    prefix: str = _NO_PREFIX,
    units: Literal["si", "us"] = _SI,
    decimal: Literal["point", "comma"] | None = None,
    materials: Mapping[str, Mapping[str, Any]] | None = None,
    values: Mapping[str, Mapping[Any, float | str]] | None = None,
    skip: Mapping[str, Any] | Sequence[str] | None = None,
    results: Sequence[str] | str | None = None,
    uncertainty: Mapping[str, float | str] | bool | None = None,
    vary: Mapping[str, Any] | None = None,
    stock: Mapping[str, Any] | None = None,
    config: Location | None = None,
) -> Any:
    """As `evaluate`, with each row's yearly energy, cost and CO2, its savings and its hazards.

    A figure whose inputs are missing is null. `stock` is the `[stock]` table of a config file:
    the sizes that a `proposed_goal` chooses among, and their costs.

    >>> pipe = pl.DataFrame({"geometry": ["pipe"], "diameter_mm": 60.3, "length_m": 1, "t_surface_c": 150})
    >>> site = {"t_ambient_c": 20, "emissivity": 0.8, "hours_per_year": 8760, "efficiency": 80}
    >>> round(audit(pipe, defaults=site)["fuel_kwh_per_year"][0], -1)
    4400.0
    """
    with _in_python():
        options = _options(
            config,
            audit=True,
            defaults=defaults,
            columns=columns,
            prefix=prefix,
            units=units,
            decimal=decimal,
            materials=materials,
            values=values,
            skip=skip,
            results=results,
            uncertainty=uncertainty,
            vary=vary,
            stock=stock,
        )
        return _calculated(frame, options.settings)


def read_table(
    path: Location,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    columns: Mapping[str, str] | None = None,
    config: Location | None = None,
) -> pl.DataFrame:
    """Read an equipment list as `natconv run` does, ready for `evaluate`.

    Title and blank rows are dropped, and a row of units joins the header. From a text file, a
    column that we know comes back as numbers if every cell in it is one; all others stay text.

    Args:
        path: CSV or other delimited text, plain or compressed; a workbook; parquet; Arrow IPC.
            A folder or a pattern gives all its tables as one, whichever releases wrote them.
        sheet: The name or number (from 1) of a workbook's sheet.
        encoding: The code page of a text file that is neither Unicode nor Western European.
        decimal: The decimal mark, where the file leaves it in doubt. Pass it to `evaluate` too.
        columns: As for `evaluate`. It helps to find a header that has none of our names.
        config: A config file, for its sheet, encoding, decimal and `[map]`.

    Raises:
        InputError: The file cannot be read, or is ambiguous. The message says how to fix that.
    """
    from natconv_batch.pipeline.read_many import read_many

    with _in_python():
        options = _options(
            config, audit=True, columns=columns, decimal=decimal, sheet=sheet or None, encoding=encoding
        )
        return read_many(str(path), options)


def explain(table: Any, row: int = 1, **options: Any) -> str:
    """One row's calculation, step by step, as text to print.

    Args:
        table: Any that `evaluate` takes, or a file's name.
        row: Which row, from 1.
        options: Those of `audit`, and a file's `sheet` and `encoding`.
    """
    from natconv_batch.report.explanation import explanation, for_reading

    with _in_python():
        chosen = for_reading(_options(audit=True, **_known(options)))
        with _opened(table, chosen) as opened:
            return for_python(explanation(opened, chosen, int(row)))


def inspect(table: Any, **options: Any) -> str:
    """How each column is read, and what is still needed, as text to print. Arguments as for `explain`."""
    from natconv_batch.report.inspection import Inspection
    from natconv_batch.report.tables import WIDE

    with _in_python():
        chosen = _options(audit=True, **_known(options))
        with _opened(table, chosen) as opened:
            return for_python(Inspection(opened, chosen.settings).text(_name_of(table), WIDE))


def write_report(
    table: Any,
    path: Location,
    *,
    group_by: str | None = None,
    report: Mapping[str, Any] | None = None,
    budget: float | None = None,
    **options: Any,
) -> None:
    """Audit a table, and write the report to an HTML file. Other arguments as for `explain`.

    Args:
        group_by: The column to total by.
        report: The report's `client`, `site`, `author`, `date` and `currency`.
        budget: The ranked measures are cut where they would cost more.
    """
    from natconv_batch.files import outputs, stores
    from natconv_batch.pipeline.single import totalled
    from natconv_batch.report.page import render

    with _in_python():
        chosen = _options(
            audit=True, detailed=True, group_by=group_by, report=report, budget=budget, **_known(options)
        )
        outputs.check_report(str(path), [str(table)] if isinstance(table, str | os.PathLike) else [])
        with _opened(table, chosen) as opened:
            progress = totalled(opened, _name_of(table), chosen)
        with outputs.Outputs().writing(str(path)):
            stores.put(str(path), render(_name_of(table), progress, chosen).encode())


@contextmanager
def _in_python() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*map(for_python, error.lines)) from None


def _known(options: dict[str, Any]) -> dict[str, Any]:
    known = [*(audit.__kwdefaults__ or ()), "sheet", "encoding"]
    for name in options.keys() - known:
        raise TypeError(f"{name} is not an argument{suggestion(name, known)}")
    return options


def _options(config: Location | None = None, **arguments: Any) -> Options:
    given = {
        name: _plain(value)
        for name, value in arguments.items()
        if not (value is None or isinstance(value, _Unset))
    }
    for name in given.keys() & ("defaults", "columns", "materials", "stock", "report", "vary"):
        if isinstance(given[name], list) and not given[name]:
            del given[name]
        elif not isinstance(given[name], dict):
            raise InputError(f"{name} must be a dict, not a {type(arguments[name]).__name__}; use dict()")
    for name in given.keys() & ("defaults", "columns"):
        given[name] = [(str(key), str(value)) for key, value in given[name].items()]
    if "vary" in given:
        given["vary"] = list(given["vary"].items())
    for name, own in (("values", own_values), ("skip", own_skips)):
        if name in given:
            given[name] = own(given[name] or {})
    return options_of(read_config(Path(config)) if config else {}, is_python=True, **given)


def _plain(value: Any) -> Any:
    """With Python's own numbers and lists in place of NumPy's. A float32 keeps the digits that it shows."""
    if isinstance(value, str | bool):
        return value
    if isinstance(value, Mapping):
        return {_plain(key): _plain(inner) for key, inner in value.items()}
    if isinstance(value, np.generic | np.ndarray) and not value.ndim:
        return float(str(value)) if value.dtype.kind == "f" else value.item()
    if isinstance(value, range):  # a sweep refuses one that is too long
        return list(value[: sweeps.MOST_LISTED + 1])
    return list(map(_plain, value)) if isinstance(value, list | tuple | np.ndarray) else value


def _name_of(table: Any) -> str:
    return Path(table).name if isinstance(table, str | os.PathLike) else "Table"


@contextmanager
def _opened(table: Any, options: Options) -> Iterator[tables.Table]:
    from natconv_batch.files.read import blaming, open_table

    if isinstance(table, str | os.PathLike):
        with (
            blaming(str(table)),
            open_table(str(table), options.settings, options.sheet, options.encoding) as opened,
        ):
            yield opened
    else:
        ours = adopted(table, options.settings)
        ours = ours.in_polars(options.settings, every_column=True) if isinstance(ours, Foreign) else ours
        yield tables.Table(ours.lazy())


def _calculated(frame: Any, settings: Settings) -> Any:
    table = adopted(frame, settings)
    if settings.vary:
        if not isinstance(table, pl.LazyFrame):
            _require_room(table, settings)
        table = table.swept(settings) if isinstance(table, Foreign) else _swept(table, settings)
    if isinstance(table, pl.DataFrame):
        return _eager(table, table.columns, settings, lambda job: job.kept)[1]
    if isinstance(table, pl.LazyFrame):
        return job_for(from_schema(table.collect_schema(), settings)).lazy(table)
    job, results = _eager(table.in_polars(settings), table.headers, settings, lambda _: ())
    return table.extended([table.headers.index(header) for header in job.kept], results)


def _require_room(table: pl.DataFrame | Foreign, settings: Settings) -> None:
    rows = table.height * sweeps.combinations(settings.vary)
    width = len(table.headers if isinstance(table, Foreign) else table.columns)
    needed = 8 * rows * (width + len(settings.vary) + (len(settings.results or ()) or _USUAL_RESULTS))
    if needed > system.memory_bytes():
        raise InputError(
            f"vary makes {rows:,} rows, which need more memory than this machine has; take larger steps, "
            "or pass a Polars LazyFrame and sink the result to a file"
        )


def _swept(table: pl.DataFrame | pl.LazyFrame, settings: Settings) -> pl.DataFrame | pl.LazyFrame:
    rows = sweeps.swept(table.lazy(), settings)
    return rows.collect() if isinstance(table, pl.DataFrame) else rows


def _eager(
    table: pl.DataFrame, headers: Sequence[str], settings: Settings, after: Callable[[Job], Sequence[str]]
) -> tuple[Job, pl.DataFrame]:
    def attempt(layout: TableLayout) -> tuple[Job, pl.DataFrame]:
        job = job_for(layout)
        return job, job.eager(table, after(job))

    return run_with_rescan(attempt, headers, settings, table.lazy)
