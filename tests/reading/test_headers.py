"""Headers as words, headers of several rows, and what `--map` may say of them."""

import random
from pathlib import Path

import polars as pl
import pytest
from pytest import approx

from natconv_batch import InputError, evaluate, read_table
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.files.header_rows import Merge
from natconv_batch.files.heading import find_heading
from natconv_batch.reading.headers.header_words import QUALIFIERS, expanded
from natconv_batch.reading.headers.recognition import recognise, word_sets
from natconv_batch.reading.headers.user_map import mapped_source
from natconv_batch.reading.problems import OtherUnit
from tests.helpers import PIPE, PIPE_W, one, table


def name_of(header):
    source = recognise(header)
    return source and (source.unit.name_for(source.column.stem) if source.unit else source.column.stem)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Insul Thk (mm)", "insulation_thickness_mm"),
        ("INS_THK_MM", "insulation_thickness_mm"),
        ("INSULTHK [in]", "insulation_thickness_in"),
        ("Thk. of insul., inches", "insulation_thickness_in"),
        ("Insul.\n(mm)", "insulation_thickness_mm"),
        ("Ins thk (“)", "insulation_thickness_in"),
        ("Insul. thk (mm) (Note 3)", "insulation_thickness_mm"),
        ("Insul Thk", "insulation_thickness"),
        ("Insulation thickness 2 (mm)", "insulation2_thickness_mm"),
        ("Insul. Class", "insulation"),
        ("Op. Temp. °F", "t_process_f"),
        ("Temp (Oper) (Deg C)", "t_process_c"),
        ("Normal operating temperature in K", "t_process_k"),
        ("Oper. (°C)", "t_process_c"),
        ("Temp of process", "t_process"),
        ("Steam temp (C)", "t_process_c"),
        ("Stm press (psig)", "steam_pressure_psig"),
        ("Temp amb (F)", "t_ambient_f"),
        ("Nom. Dia (in)", "pipe_size_nps"),
        ("Line DN", "pipe_size_dn"),
        ("Diameter (DN)", "pipe_size_dn"),
        ("Lgth (ft)", "length_ft"),
        ("Wall thk mm", "wall_thickness_mm"),
        ("I.D. (mm)", "bore_mm"),
        ("Casing O.D. (mm)", "jacket_diameter_mm"),
        ("Pipe Matl", "pipe_material"),
        ("Op. hrs/week", "hours_per_week"),
        ("Gas price (£ per therm)", "price_per_therm"),
        ("Wind speed (ft/min)", "wind_ft_min"),
    ],
)
def test_headers_as_words(header, name):
    assert name_of(header) == name


@pytest.mark.parametrize(
    "header",
    [
        *("ID", "Cost", "Cost (€)", "Temp (C)", "Thk (mm)", "Press (barg)", "Oper. Press. (barg)", "Line F"),
        *("Fluid temp (C)", "Ins dia (mm)", "Insulaton thk (mm)", "Price (p/kWh)", "Line type", "Pipe class"),
    ],
)
def test_what_is_not_beyond_doubt_is_not_read(header):
    assert name_of(header) is None


@pytest.mark.parametrize("qualifier", sorted(QUALIFIERS))
def test_a_qualified_column_is_never_the_operating_value(qualifier):
    for form in (
        "{} temp (C)",
        "Operating temp ({})",
        "Op. {}. temp °F",
        "Ambient [{} C]",
        "Steam press {} barg",
    ):
        assert name_of(form.format(qualifier)) is None


def test_any_order_and_punctuation():
    pick = random.Random(1)
    wordings = {
        "insulation_thickness_mm": (["Insul", "Ins", "Insulation", "Lagging"], ["Thk", "Thick", "Thickness"]),
        "t_process_f": (["Op", "Oper", "Operating", "Process"], ["Temp", "Temperature"]),
        "pipe_size_nps": (["Nom", "Nominal"], ["Size", "Dia"], ["Pipe"]),
    }
    for _ in range(1000):
        name = pick.choice(list(wordings))
        words = [pick.choice(choices) for choices in wordings[name]]
        pick.shuffle(words)
        gap, unit = pick.choice([" ", "_", ". ", ".\n", "-"]), name.rpartition("_")[2]
        header = gap.join(words) + pick.choice([" ({})", "\n[{}]", "_{}"]).format(unit)
        assert name_of(pick.choice([str, str.upper, str.lower])(header)) == name, header


def test_no_phrase_has_two_meanings():
    for column in COLUMNS.values():
        assert {word_sets().get(words, column) for words in expanded(column.phrases.split(","))} <= {column}


@pytest.mark.parametrize(
    "extra",
    [
        {"Surf. temp. oper": 1, "Lgth": 7, "Insul Thk": 0},
        {"Op temp (C)": 1, "Oper. temp (F)": 2},
        {"Op temp (C)": "1,250"},
        {"Temp surf (C)": 1},
        {"bore_m": 1, "bore_mm": 2, "pipe_material": "unobtainium"},
    ],
)
def test_a_header_known_only_by_its_words_gets_no_table_refused(extra):
    rows = table(PIPE | extra)
    for result in (evaluate(rows), evaluate(rows.lazy()).collect()):
        assert result["q_total_w"][0] == approx(PIPE_W, rel=1e-3)


def names(*rows, mapped=(), merges=()):
    heading = find_heading([row.split(",") for row in rows], mapped, merges)
    assert heading.rows == len(rows) - 1
    return heading.names


def test_two_rows_with_no_merges():
    assert names(
        "Tag,Size,Operating,,Design,,Insulation,,",
        ",,Press (barg),Temp (C),Press (barg),Temp (C),Type,Thk (mm),Remarks",
        "A,2,1,150,2,200,HC,50,",
    ) == [
        *("Tag", "Size", "Operating Press (barg)", "Operating Temp (C)", "Design Press (barg)"),
        *("Design Temp (C)", "Insulation Type", "Insulation Thk (mm)", "Remarks"),
    ]


def test_a_row_of_groups_changes_only_the_names_that_lean_on_it():
    rows = (
        ",Pipe data,,,Design,Insulation,",
        "Tag,Size,Length (m),Surface temp (C),Ambient (C),Type,Thickness (mm)",
        "A,2,1,150,40,HC,50",
    )
    assert names(*rows) == [
        *("Tag", "Size", "Length (m)", "Surface temp (C)"),
        *("Design Ambient (C)", "Insulation Type", "Insulation Thickness (mm)"),
    ]
    assert names(*rows, mapped=[("Thickness", "insulation_thickness_mm")])[-1] == "Thickness (mm)"


def test_three_rows_with_merges_and_units():
    rows = ("Line,Size,Temperature,,Insul.", ",,Design,Oper.,Thk", ",in,°C,°C,mm", "A,2,200,150,50")
    found = names(*rows, merges=[Merge(0, 0, 2, 0), Merge(0, 1, 1, 1), Merge(0, 2, 0, 3)])
    assert list(map(name_of, found)) == [
        None,
        "pipe_size_nps",
        None,
        "t_process_c",
        "insulation_thickness_mm",
    ]


@pytest.mark.parametrize("title", ["Insulation,,", "Insulation survey,,Rev B", "Design by:,,Checked"])
def test_a_title_is_no_row_of_groups(title):
    assert names(title, "Type,Size,Ambient (C)", "pipe,2,20") == ["Type", "Size", "Ambient (C)"]


def test_a_first_row_of_words_is_data():
    assert names("Type,Size,Insulation,Op temp (C)", "pipe,DN50,none,Ambient")[-1] == "Op temp (C)"


def test_repeated_names(natconv):
    Path("a.csv").write_text(
        "Shape,OD (mm),Length (m),Length (m),t_surface_c,t_ambient_c\npipe,60.3,1,2,150,20\n"
    )
    refusal = natconv("run", "a.csv").err
    assert '--map "Length (m)_4=ignore"' in refusal
    areas = [
        evaluate(read_table("a.csv", columns=columns), columns=columns)["surface_area_m2"][0]
        for columns in ({"Length (m)_4": "ignore"}, {"Length (m)_4": "length_m"}, {"Length (m)": "ignore"})
    ]
    assert areas == approx([0.18944, 0.37888, 0.37888], rel=1e-4)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Run_ft", "length_m"),
        ("Run (yd)", "length_m"),
        ("Run (°C)", "length_m"),
        ("IR temp F", "t_surface_c"),
        ("Size (DN)", "diameter_mm"),
        ("P (bar)", "steam_pressure_psig"),
        ("P (barg)", "steam_pressure_bara"),
        ("Duty (MW)", "power_kw"),
        ("λ (mW/mK)", "insulation_k_w_mk"),
        ("Uptime (h/month)", "hours_per_year"),
        ("Uptime (days)", "hours_per_year"),
        ("Uptime (h/yr)", "hours_per_day"),
        ("Oil ($/gal)", "price_per_kwh"),
        ("Gas (€/MWh)", "price_per_kwh"),
        ("Gas (€/kWh)", "price_per_gj"),
        ("CO2 (g/kWh)", "co2_kg_per_kwh"),
        ("Run (m)", "count"),
    ],
)
def test_a_map_may_not_contradict_a_stated_unit(header, name):
    assert isinstance(mapped_source(header, header, name), OtherUnit)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Temp (in)", "t_process_c"),
        ("Sensor F", "t_surface_c"),
        ("Run (approx.)", "length_m"),
        ("P (bar)", "steam_pressure_barg"),
        ("Gas (p/kWh)", "price_per_kwh"),
        ("ε (%)", "emissivity"),
        ("NB (mm)", "pipe_size_dn"),
    ],
)
def test_what_states_no_other_unit_may_be_mapped(header, name):
    source = mapped_source(header, header, name)
    assert source.unit.name_for(source.column.stem) == name


def test_every_problem_is_reported_at_once():
    rows = pl.DataFrame({"OD": [60.3], "Length": 3, "Ambient (C)": 1, "Air temp (C)": 2, "IR (F)": 300})
    with pytest.raises(InputError) as refusal:
        evaluate(rows, defaults={"emissivity": 7}, columns={"IR": "t_surface_c", "Tag": "ignore"})
    lines = str(refusal.value).splitlines()
    assert (lines[0], len(lines)) == ("there are 6 things to fix:", 7)


@pytest.mark.parametrize(
    ("cell", "advice"), [(0.01, '"OD": "diameter_<unit>"'), (0.004, '"OD": "diameter_m"'), (1e9, None)]
)
def test_a_unit_is_named_only_if_no_other_fits(cell, advice):
    with pytest.raises(InputError) as refusal:
        one({"OD": cell})
    assert advice in str(refusal.value) if advice else "diameter_" not in str(refusal.value)


def test_advice_can_be_pasted_into_a_shell(natconv):
    header = 'Cover "$(date)" `ls`\n(mm)'
    row = PIPE | {"t_surface_c": None, "t_process_c": 150, header: 50}
    table(row).write_parquet("a.parquet")
    natconv("run", "a.parquet", "-o", "b.parquet")
    theirs = pl.read_parquet("b.parquet")["calc_note"][0].split('--map "')[1].partition("=")[0]
    assert not set(theirs) & set('"$`\n')
    assert evaluate(table(row), columns={theirs: "ignore"})["calc_status"][0] == "ok"
