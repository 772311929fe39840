"""Results that are declared as a formula of other results and of inputs."""

from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.catalog.results import ALL_RESULTS, Result
from natconv_batch.formula import Formula, Value, bind, magnitude, named, symbols, where
from natconv_batch.tracing.conditions import ALWAYS, Condition
from natconv_batch.tracing.row import Row
from natconv_batch.tracing.sensitivity import interval_steps

_LARGEST = 1e299


def add_derived_results(row: Row, results: dict[str, Value]) -> None:
    """Add each derived result that is wanted to `results`, in SI units.

    It is null wherever an operand is, or where its formula has no finite value. It never fails a row.
    """
    for name, result in ALL_RESULTS.items():
        if result.formula is not None and name in row.setup.results:
            _derive(row, result, results)


def _derive(row: Row, result: Result, results: dict[str, Value]) -> None:
    assert result.formula is not None
    assert result.quantity
    name = result.name()
    if not all(operand in results for operand in result.operands):
        return
    applies = ALWAYS
    for operand in symbols(result.formula):
        applies &= row.has_result(operand) if operand in ALL_RESULTS else _has_input(row, operand)
    if not row.any_row(applies):
        return
    row.null_unless([name], applies)
    with row.restricted_to(applies):
        formula = bind(
            result.formula,
            lambda operand: (
                _as_step(operand, results[operand])
                if operand in ALL_RESULTS
                else row.number_or_null(operand, (name,))
            ),
        )
        value = named(result.symbol, formula, result.quantity.units[0].label)
        is_finite = magnitude(value) < _LARGEST
        row.drop_if(1 - is_finite, (name,))
    results[name] = where(is_finite, value, 0)
    row.show("derived results", [value, *interval_steps(row, value)], name)


def _has_input(row: Row, name: str) -> Condition:
    return ALWAYS if COLUMNS[name].default is not None else row.where_cell_or_default(name)


def _as_step(name: str, value: Value) -> Value:
    """Under its own name in the worked example, which then does not repeat its formula."""
    result = ALL_RESULTS[name]
    if isinstance(value, Formula) and value.op == "named":
        return value
    return named(result.symbol, value, result.quantity.units[0].label if result.quantity else "", brief=True)
