"""What the tests share."""

import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import polars as pl

from natconv_batch import audit, evaluate

ROOT = Path(__file__).parents[1]
IS_THOROUGH = bool(os.environ.get("NATCONV_FUZZ"))  # under `make fuzz`
G, SIGMA = 9.80665, 5.670374419e-8

# One metre of bare NPS 2 pipe. Worked independently with CoolProp air, it loses 401.9 W.
PIPE = {
    "geometry": "horizontal_cylinder",
    "diameter_m": 0.0603,
    "length_m": 1.0,
    "t_surface_c": 150.0,
    "t_ambient_c": 20.0,
    "emissivity": 0.8,
}
PIPE_W = 401.9


def table(*rows):
    return pl.DataFrame(rows, infer_schema_length=None)


def one(row=(), /, **changes):
    """The results for a single row."""
    return evaluate(table(dict(row) | changes)).row(0, named=True)


def audited(row, /, *, stock=None, units="si", **changes):
    return audit(table(row | changes), stock=stock, units=units).row(0, named=True)


def as_in_a_file(results):
    return results.cast({"correlation": pl.Categorical})


def fluid_at(rayleigh, prandtl, length, delta_t=10.0):
    """Own-fluid columns that put a surface of this length at this Rayleigh number."""
    viscosity = (G * 1e-3 * abs(delta_t) * length**3 * prandtl / rayleigh) ** 0.5
    return {
        "fluid_k_w_mk": 0.03,
        "fluid_kinematic_viscosity_m2_s": viscosity,
        "fluid_prandtl": prandtl,
        "fluid_expansion_per_k": 1e-3,
    }


def python(*arguments, env=(), **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"} | dict(env)
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env=environment,
        **options,
    )


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data
