"""Everything that a user's program may rely on, as lines of text.

After adding to it, run `python -m tests.public_surface` to append the new lines to the record.
"""

import argparse
import inspect
from pathlib import Path

import polars as pl

import natconv_batch
from natconv_batch.catalog.economics import FUELS, GOALS
from natconv_batch.catalog.finishes import FINISHES
from natconv_batch.catalog.fluids import FLUIDS
from natconv_batch.catalog.geometries import GEOMETRIES
from natconv_batch.catalog.insulation import INSULATIONS
from natconv_batch.catalog.pipes import PIPE_MATERIALS
from natconv_batch.catalog.results import ADDITIONS
from natconv_batch.cli.arguments import parser
from natconv_batch.reading.headers.recognition import NAMES

RECORD = Path(__file__).with_name("public_surface.txt")


def _functions():
    for module in (natconv_batch, natconv_batch.expr):
        for name in module.__all__:
            yield f"name {module.__name__}.{name}"
            if inspect.isfunction(function := getattr(module, name)):
                for position, parameter in enumerate(inspect.signature(function).parameters.values()):
                    place = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else position
                    yield f"argument {name} {place} {parameter.replace(annotation=parameter.empty)}"


def _flags():
    (commands,) = (action for action in parser()._actions if isinstance(action, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in action.option_strings or [action.dest]:
                yield from (f"flag {name} {flag} {choice}".strip() for choice in action.choices or [""])


def _columns():
    yield from (f"input {name}" for name in NAMES)
    for units in ("si", "us"):
        schema = natconv_batch.audit(pl.DataFrame({"tag": [1]}), units=units).drop("tag").schema
        for position, (name, dtype) in enumerate(schema.items()):
            yield f"result {position} {name} {dtype.base_type()}"
            yield from (f"value {name} {value}" for value in getattr(dtype, "categories", ()))
    further = (result for group in ADDITIONS for result in group.results)
    yield from (f"further result {result.name(units)}" for result in further for units in ("si", "us"))


def _names():
    for name, geometry in GEOMETRIES.items():
        yield f"geometry {name} default {next(iter(geometry.methods), None)}"
        yield from (f"geometry {name} method {method}" for method in geometry.methods)
    known = {"fluid": FLUIDS, "finish": FINISHES, "insulation": INSULATIONS, "fuel": FUELS, "goal": GOALS}
    known["pipe_material"] = PIPE_MATERIALS
    yield from (f"{kind} {name}" for kind, names in known.items() for name in names)


def surface():
    return list(dict.fromkeys((*_functions(), *_flags(), *_columns(), *_names())))


if __name__ == "__main__":
    recorded = RECORD.read_text().splitlines() if RECORD.exists() else []
    RECORD.write_text("".join(f"{line}\n" for line in dict.fromkeys((*recorded, *surface()))))
