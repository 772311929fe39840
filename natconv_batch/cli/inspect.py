"""natconv inspect."""

import argparse
from dataclasses import replace
from pathlib import Path

from natconv_batch.cli.config import apply_config
from natconv_batch.cli.site_config import site_config
from natconv_batch.cli.terminal import width
from natconv_batch.errors import InputError
from natconv_batch.files.atomic import replacing
from natconv_batch.files.outputs import Outputs, check_new_file
from natconv_batch.files.read import blaming, open_table
from natconv_batch.pipeline.config import read_config
from natconv_batch.report.inspection import Inspection
from natconv_batch.text import harmless


def inspect(args: argparse.Namespace) -> int:
    options = apply_config(args)
    if args.output:
        if not args.output.lower().endswith(".toml"):
            raise InputError(f"{args.output}: the config file must end in .toml")
        check_new_file(args.output)
    settings = replace(options.settings, audit=True)
    with blaming(args.input), open_table(args.input, settings, options.sheet, options.encoding) as table:
        found = Inspection(table, settings)
    print(found.text(args.input, width()))
    if args.output:
        config = read_config(args.config) if args.config else {}
        with Outputs().writing(args.output), replacing(Path(args.output)) as file:
            file.write(site_config(found.layout, found.columns, found.suspected, options, config).encode())
        print()
        print(
            harmless(
                f'Wrote {args.output}. Finish it, then: natconv run "{args.input}" --config "{args.output}"'
            )
        )
    return 0
