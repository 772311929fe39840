"""Whatever our parsers are given, the result is a table or a clear refusal. `make fuzz` tries far more."""

import csv
import faulthandler
import io
import math
from contextlib import suppress
from pathlib import Path

import polars as pl
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from natconv_batch import InputError, evaluate, inspect, read_table
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.pipeline.option_list import BY_KEY
from natconv_batch.reading.headers.recognition import recognise
from tests.hand_written import HEAD_ROWS, xlsx
from tests.helpers import IS_THOROUGH, PIPE, table


def fuzzed(examples):
    return settings(
        max_examples=examples * (30 if IS_THOROUGH else 1),
        derandomize=not IS_THOROUGH,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@pytest.fixture(autouse=True)
def _in_a_scratch_folder_and_never_hanging(natconv):
    faulthandler.dump_traceback_later(1800 if IS_THOROUGH else 300, exit=True, file=2)
    yield
    faulthandler.cancel_dump_traceback_later()


def made_of(pieces, most=12):
    """Text from the pieces that a parser knows, with a few that it does not."""
    piece = st.one_of(*[st.sampled_from(pieces)] * 5, st.text(st.characters(codec="utf-8"), max_size=3))
    return st.lists(piece, max_size=most).map("".join)


def is_read_or_refused(name):
    with suppress(InputError):
        rows = read_table(name)
        assert evaluate(rows).height == rows.height


NUMERALS = [
    *"0123456789.,-+eE /'\"%:x×−½¼٣",
    "000",
    "1e999",
    "nan",
    "inf",
    "DN",
    "NPS",
    "mm",
    "in",
    "°F",
    "-1/2",
]
WORDS = [
    *(
        "temp",
        "op",
        "surface",
        "insul",
        "thk",
        "size",
        "length",
        "ambient",
        "dia",
        "pipe",
        "type",
        "k",
        "max",
    ),
    *("mm", "°C", "F", "in", "%", "W/mK", "barg", "calc_note", "q_total_w", *" _-.()[]/*^$\n\\2", *COLUMNS),
]
MARKUP = [
    *("<row>", "</row>", "<row/>", '<row r="', '<row hidden="1">', "<c>", "</c>", "<c/>", '<c r="', '<c s="'),
    *(
        '<c t="s">',
        '<c t="e">',
        '<c t="b">',
        '<c t="str">',
        '<c t="inlineStr">',
        "<v>",
        "</v>",
        "<v/>",
        "<is>",
    ),
    *("</is>", "<t>", "</t>", "<r>", "<rPh>", "<strike/>", "<f>", "</f>", '<f t="array" ref="', "<extLst>"),
    *(
        '<mergeCell ref="',
        "</sheetData>",
        "<!--",
        "-->",
        "<![CDATA[",
        "]]>",
        "&amp;",
        "&#",
        "_x00",
        '">',
        '"/>',
    ),
    *(
        "A1",
        "B3",
        "C2:A1",
        "A2:B4",
        "XFD9",
        ":",
        "0",
        "1",
        "-1",
        "1e999",
        "nan",
        "99999999999",
        "pipe",
        "<",
        ">",
    ),
]
CELL = st.builds(
    "<c {} {}>{}{}</c>".format,
    st.sampled_from(["", 'r="A3"', 'r="C4"', 'r="B1"', 'r="G9"', "r='b2'", 'r="A"']),
    st.sampled_from(["", 't="s"', 't="e"', 't="b"', 't="str"', 't="d"', 's="1"', 's="2"', 's="3"', 's="-1"']),
    st.sampled_from(["", "<f>1</f>", '<f t="array" ref="A3:C4">1</f>', '<f t="array" ref="C4:A3"/>']),
    made_of(NUMERALS, 3).map("<v>{}</v>".format) | made_of(MARKUP, 3),
)
STYLES = (
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="{}"/></numFmts><cellXfs><xf/>'
    '<xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="46"/></cellXfs></styleSheet>'
)


@fuzzed(150)
@given(
    st.lists(
        st.lists(CELL, max_size=6).map("".join).map("<row>{}</row>".format) | made_of(MARKUP), max_size=3
    ),
    st.lists(st.sampled_from(["A1:B1", "A2:A4", "B3:A1", "A1:XFD9", "C2:C2", "F3:G9"]), max_size=2),
    made_of([*"0#.,%;-?@dhs\\", "[h]", "[>1]", "&quot;"], 6),
)
def test_sheet_markup(rows, merges, number_format):
    after = "".join(f'<mergeCell ref="{merge}"/>' for merge in merges)
    is_read_or_refused(xlsx(HEAD_ROWS + "".join(rows), after=after, styles=STYLES.format(number_format)))


@fuzzed(150)
@given(
    st.sampled_from(["", "sep=", table(PIPE).write_csv(), table(PIPE).write_csv(separator=";")]),
    made_of(
        [*',;\t|"\n\r\0 \ufeff', '""', "\r\n", ",,,,,", "pipe", "1", "1,5", "geometry", "length_m", "mm"], 30
    ),
    st.sampled_from(["utf-8", "utf-8", "utf-16", "cp1252"]),
)
def test_text_files(start, rest, encoding):
    Path("a.csv").write_bytes((start + rest).encode(encoding, "replace"))
    is_read_or_refused("a.csv")


@fuzzed(60)
@given(st.lists(made_of([*',;" ab1', "\n"], 6).filter(str.strip), min_size=1, max_size=5))
def test_well_formed_text_comes_back_whole(tags):
    csv.writer(text := io.StringIO()).writerows([["tag", *PIPE], *([tag, *PIPE.values()] for tag in tags)])
    Path("a.csv").write_text(text.getvalue(), "utf-8", newline="")
    with suppress(InputError):
        assert read_table("a.csv")["tag"].to_list() == tags


@fuzzed(500)
@given(made_of(WORDS, 7))
def test_a_header(header):
    source = recognise(header)
    assert source is None or source.header == header


@fuzzed(50)
@given(st.lists(made_of(WORDS, 4), min_size=1, max_size=4, unique=True), made_of(NUMERALS, 3))
def test_headers_in_a_table(headers, cell):
    rows = table(PIPE | dict.fromkeys(headers, cell))
    assert inspect(rows)
    with suppress(InputError):
        assert evaluate(rows).height == 1


@fuzzed(40)
@pytest.mark.parametrize("column", ["length_m", "t_surface_c", "emissivity", "pipe_size"])
@given(st.lists(made_of(NUMERALS, 6), min_size=1, max_size=30), st.sampled_from([None, "point", "comma"]))
def test_numbers_and_sizes(column, cells, decimal):
    rows = pl.DataFrame(PIPE | {column: cells}).drop(["diameter_m"] if column == "pipe_size" else [])
    with suppress(InputError):
        results = evaluate(rows, decimal=decimal)
        assert results[column].to_list() == cells
        for status, note, heat in results["calc_status", "calc_note", "q_total_w"].rows():
            assert (status == "ok") == (note is None)
            assert heat is None or (status != "error" and math.isfinite(heat))


@fuzzed(100)
@given(
    st.sampled_from(["length_m", "t_surface_f", "pipe_size", "geometry", "finish", "length"]),
    made_of([*"012359::,,.-", "e9", "e-9", "e999999", "nan", "inf", "pipe", "DN50"], 8),
)
def test_sweeps(name, values):
    with suppress(InputError):
        assert evaluate(table(PIPE).lazy(), vary={name: values}).head(5).collect(engine="streaming").height


TOML_KEY = st.sampled_from(
    [
        *BY_KEY,
        *PIPE,
        *("thickness_mm", "cost_per_m2", "years", "interest", "k_w_mk", "t_c", "client", '""', "cork"),
    ]
)
TOML_VALUE = st.recursive(
    st.sampled_from(
        [
            "0",
            "1",
            "-1",
            "0.5",
            "1e999",
            "nan",
            "9" * 400,
            "true",
            "2026-01-01",
            '""',
            '"us"',
            '"5%"',
            '"1:2:1"',
        ]
    ),
    lambda inner: (
        st.lists(inner, max_size=3).map(", ".join).map("[{}]".format)
        | st.dictionaries(TOML_KEY, inner, max_size=3).map(
            lambda entries: "{" + ", ".join(f"{key} = {value}" for key, value in entries.items()) + "}"
        )
    ),
    max_leaves=6,
)


@fuzzed(250)
@example(text=f"budget = {'9' * 400}")
@given(
    st.builds("{} = {}".format, st.sampled_from(list(BY_KEY)), TOML_VALUE)
    | st.builds(
        "[{}]\n{} = {}".format,
        st.sampled_from([key for key, option in BY_KEY.items() if dict in option.types]),
        TOML_KEY,
        TOML_VALUE,
    )
    | st.builds("[stock]\nthickness_mm = [20]\n{} = {}".format, TOML_KEY, TOML_VALUE)
    | made_of([*"[]{}=.,\"'#\n\\", '"""', "set", "1"])
)
def test_config(natconv, text):
    table(PIPE).write_csv("a.csv")
    Path("a.toml").write_text(text, "utf-8")
    run = natconv("audit", "a.csv", "--config", "a.toml")
    assert "fault in natconv" not in run.err


@fuzzed(150)
@given(
    made_of([*"-/x× .()[]\\^$", "{}", "{a}", "{pipe_size}", "{length_mm}", "{", "H"], 7),
    st.lists(made_of([*"-/x×  12H", '1-1/2"', "DN50", "to"], 7), min_size=1, max_size=5),
)
def test_patterns_and_ranges(pattern, cells):
    rows = pl.DataFrame(PIPE | {"Line": cells, "t_surface_c": cells})
    with suppress(InputError):
        assert evaluate(rows, split={"Line": pattern}, ranges={"t_surface_c": "mean"}).height == len(cells)
    assert inspect(rows.drop("diameter_m"))
