"""Which part of CoolProp's table each row needs."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from natconv_batch.catalog import coolprop
from natconv_batch.catalog.fluids import FLUIDS
from natconv_batch.catalog.units import ATMOSPHERE_PA
from natconv_batch.reading.cells.name_columns import as_text, vocabulary_of
from natconv_batch.reading.cells.number_columns import Cells
from natconv_batch.tracing.table_setup import Answer, Setup


def pressure_ranges_of(
    setup: Setup, rows: int, fluids: pl.Series | None, pressures: Cells | None
) -> tuple[NDArray[np.uint32], list[Answer]]:
    """Each row's position among the pressure ranges, of which the first is none."""
    ln_pascal = _ln_pascal(setup, rows, pressures)
    spelt = pl.repeat("", rows, eager=True) if fluids is None else as_text(fluids).fill_null("")
    proper = spelt.replace_strict(
        {text: _proper_name(text, setup) for text in spelt.unique()}, return_dtype=pl.String
    )
    range_of_row = np.zeros(rows, np.uint32)
    pressure_ranges: dict[Answer, int] = {None: 0}
    for fluid in proper.drop_nulls().unique(maintain_order=True):
        left = (proper == fluid).arg_true().to_numpy()
        while len(left):
            pressure_range = coolprop.pressure_range_of(fluid, float(ln_pascal[left[0]]))
            is_inside = (ln_pascal[left] >= pressure_range.ln_pascal[0]) & (
                ln_pascal[left] < pressure_range.ln_pascal[1]
            )
            range_of_row[left[is_inside]], left = (
                pressure_ranges.setdefault(pressure_range, len(pressure_ranges)),
                left[~is_inside],
            )
    return range_of_row, list(pressure_ranges)


def _proper_name(text: str, setup: Setup) -> str | None:
    name = vocabulary_of("fluid", {}).answer(text)
    if name is None:
        name = text = str(setup.defaults.get("fluid", "air"))
    return None if name in FLUIDS else coolprop.proper_name(text)


def _ln_pascal(setup: Setup, rows: int, pressures: Cells | None) -> NDArray[np.float64]:
    pascal = np.full(rows, float(setup.defaults.get("pressure_pa", ATMOSPHERE_PA)))
    if pressures:
        unit = setup.matches["pressure_pa"].unit
        given = pressures.values * unit.scale + unit.offset if unit else pressures.values
        pascal = given.fill_null(pascal[0]).to_numpy()
    # A pressure that makes no sense is left for the row's own checks to report.
    return np.log(
        np.where((pascal >= coolprop.PASCAL[0]) & (pascal <= coolprop.PASCAL[1]), pascal, ATMOSPHERE_PA)
    )
