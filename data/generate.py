"""Make a large invented table of surfaces. The same seed gives the same table.

python data/generate.py 10_000_000 surfaces.parquet
"""

import argparse
from pathlib import Path

import numpy as np
import polars as pl
from polars.io.plugins import register_io_source

from natconv_batch.catalog.correlation import Size
from natconv_batch.catalog.shapes import bodies, cylinder, horizontal, inclined, vertical
from natconv_batch.formula import symbols

SHAPES = pl.Enum(
    ["horizontal_cylinder", "vertical_plate", "horizontal_plate_up", "horizontal_plate_down", "sphere"]
)
_SIZES = ("length_m", "width_m", "height_m", "diameter_m", "area_m2", "tilt_from_vertical_deg")
_ROWS_AT_A_TIME = 500_000


def surfaces(rows: int, seed: int = 0) -> pl.DataFrame:
    """Five shapes in still air, shuffled. One surface in ten is colder than the air."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float, decimals: int) -> np.ndarray:
        return random.uniform(low, high, rows).round(decimals)

    return pl.DataFrame(
        {
            "geometry": pl.Series(SHAPES.categories, dtype=SHAPES).gather(random.integers(0, 5, rows)),
            "length_m": between(0.3, 6, 2),
            "width_m": between(0.3, 3, 2),
            "height_m": between(0.2, 4, 2),
            "diameter_m": between(0.02, 1.2, 4),
            "t_surface_c": np.where(random.random(rows) < 0.1, between(-30, 0, 1), between(45, 450, 1)),
            "t_ambient_c": between(5, 35, 1),
            "emissivity": between(0.05, 0.95, 2),
        }
    )


def insulated_pipes(rows: int, seed: int = 0) -> pl.DataFrame:
    """Hot pipes under mineral wool, whose jacket temperature has to be solved for."""
    random = np.random.default_rng(seed)
    return surfaces(rows, seed).select(
        "length_m",
        "t_ambient_c",
        "emissivity",
        geometry=pl.lit("horizontal_cylinder", SHAPES),
        diameter_m=pl.col("diameter_m") / 2,
        t_process_c=random.uniform(80, 500, rows).round(),
        insulation=pl.lit("mineral_wool", pl.Enum(["mineral_wool"])),
        insulation_thickness_m=random.choice([0.025, 0.04, 0.05, 0.08, 0.1], rows),
    )


def _sizes_used(size: Size) -> dict[str, bool]:
    used = [*symbols(size.length), *symbols(size.area), "tilt_from_vertical_deg"]
    return {name: name in used for name in _SIZES}


def every_method(rows: int, seed: int = 0, bad: float = 0.0) -> pl.DataFrame:
    """Every method of every open surface, named in text, with nulls in the sizes that it does not use.

    A share `bad` of the rows is spoilt, in four different ways.
    """
    random = np.random.default_rng(seed)
    kinds = pl.DataFrame(
        {"geometry": geometry.name, "method": method} | _sizes_used(geometry.sizes[0])
        for family in (vertical, horizontal, inclined, cylinder, bodies)
        for geometry in family.GEOMETRIES
        for method in geometry.methods
    )
    kinds = kinds[random.integers(0, kinds.height, rows)]
    table = surfaces(rows, seed).with_columns(
        kinds["geometry"],
        kinds["method"],
        area_m2=random.uniform(0.01, 2, rows).round(3),
        tilt_from_vertical_deg=random.uniform(0, 90, rows).round(),
    )
    fault = pl.Series(np.where(random.random(rows) < bad, random.integers(1, 5, rows), 0))
    return table.with_columns(
        *(pl.when(kinds[size]).then(size).alias(size) for size in _SIZES),
        t_ambient_c=pl.when(fault != 1).then("t_ambient_c"),
        t_surface_c=pl.when(fault != 2).then("t_surface_c").otherwise(-300),
        emissivity=pl.when(fault != 3).then("emissivity").otherwise(80),
        geometry=pl.when(fault != 4).then("geometry").otherwise(pl.lit("horizontal_cylnder")),
    )


def write(rows: int, target: Path, seed: int = 0) -> None:
    """Streams, so the table may be larger than memory."""
    starts = range(0, rows, _ROWS_AT_A_TIME)
    table = register_io_source(
        lambda *_: (surfaces(min(_ROWS_AT_A_TIME, rows - start), seed + start) for start in starts),
        schema=surfaces(0).schema,
    )
    (table.sink_csv if target.suffix == ".csv" else table.sink_parquet)(target)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("rows", type=int)
    parser.add_argument("target", type=Path, help="a .parquet or .csv file")
    parser.add_argument("--seed", type=int, default=0)
    write(**vars(parser.parse_args()))
