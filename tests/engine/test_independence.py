"""A row's results owe nothing to its neighbours, to the batch, or to the code path that ran it."""

from itertools import pairwise

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from data import ragged
from natconv_batch import audit, evaluate
from natconv_batch.catalog.input_columns import COLUMNS
from natconv_batch.engine import assignment, code, kernel_calls, lowering, program
from natconv_batch.frame import job, row_patterns
from natconv_batch.kernels.layout import BLOCK
from natconv_batch.tracing import row
from tests.helpers import IS_THOROUGH, ROOT
from tests.random_tables import STOCK, random_table

SEEDS = range(45 if IS_THOROUGH else 9)  # any nine in a row hold every shape
TINY = [
    (kernel_calls, "_SMALL_TABLE", 2),
    (kernel_calls, "_LARGE_TABLE", 2),
    (kernel_calls, "WORTH_POOLING", 1),
    (row_patterns, "_FEW_PATTERNS", 1),
    (row_patterns, "_ASSIGNMENTS_KEPT", 0),
    (row_patterns, "WORD_BITS", 9),
    (program, "FLAG_BITS", 5),
    (lowering, "_BITS_IN_A_FLOAT", 3),
    (row, "_FEW_PATTERNS", 0),
    (job, "_BATCH_ROWS", BLOCK + 64),
    (job, "_WORTH_A_THREAD", 1),
    (assignment, "_SAMPLED_ROWS", 4),
    (assignment, "_COMMON_SHARE", 0.1),
    (assignment, "_FEWEST_COMMON_ROWS", 1),
]


@pytest.fixture(autouse=True)
def _leave_no_programs_behind():
    yield
    job.job_for.cache_clear()


def calculated(rows, seed):
    """With programs made for these rows alone. Each seed has its own set of options."""
    job.job_for.cache_clear()
    options = {"uncertainty": {"t_process_c": 5} if seed % 5 == 0 else None, "units": ("si", "us")[seed % 2]}
    return (
        audit(rows, stock=STOCK, **options)
        if seed % (4 if IS_THOROUGH else 9) == 0
        else evaluate(rows, **options)
    )


def under_empty_cells(rows, value):
    """The same table. The memory under an empty cell may hold anything, and the kernels do read it."""
    return pl.DataFrame(
        column.fill_null(value).rechunk().scatter(column.is_null().arg_true(), None)
        if column.dtype == pl.Float64
        else column
        for column in rows
    )


def assert_same(found, expected):
    assert_frame_equal(found, expected, rel_tol=1e-12, abs_tol=1e-12)


def test_the_random_tables_use_every_column_and_give_every_status():
    rows = random_table(2000, seed=0)
    results = calculated(rows, 1)
    computed = rows.filter(results["calc_status"] != "error")
    assert [name for name in COLUMNS if not computed[name].count()] == []
    assert results["calc_status"].value_counts()["count"].min() > 50
    assert results["calc_note"].n_unique() > 100


@pytest.mark.parametrize("seed", SEEDS)
def test_whole_in_slices_alone_shuffled_and_lazy(seed):
    rows = random_table(BLOCK + 500, seed)
    whole = calculated(rows, seed)
    ends = [*range(15 if IS_THOROUGH else 3), 40, rows.height]
    slices = [calculated(under_empty_cells(rows[start:end], np.nan), seed) for start, end in pairwise(ends)]
    assert_same(pl.concat(slices), whole)

    order = np.random.default_rng(seed).permutation(rows.height)
    with pl.Config(streaming_chunk_size=1500):
        assert_same(
            calculated(under_empty_cells(rows[order], 0).lazy(), seed).collect(engine="streaming"),
            whole[order],
        )


@pytest.mark.parametrize("seed", SEEDS if IS_THOROUGH else [0])
def test_with_every_table_and_buffer_made_tiny(monkeypatch, seed):
    rows = random_table(2 * BLOCK + 500, seed, shapes=0)
    usual = calculated(rows, seed)
    aligned = kernel_calls._aligned
    monkeypatch.setattr(kernel_calls, "_aligned", lambda memory: aligned(np.full_like(memory, np.nan)))
    for module, name, size in TINY:
        monkeypatch.setattr(module, name, size)
    assert_same(calculated(rows, seed), usual)


@pytest.mark.parametrize("is_tiny", [False, True])
def test_rare_rows_among_many_of_one_shape(monkeypatch, is_tiny):
    odd = random_table(200, seed=1)
    plain = odd.clear(20_000).with_columns(
        geometry=pl.lit("sphere"), diameter_m=0.1, t_surface_c=pl.int_range(20_000) / 50, t_ambient_c=20.0
    )
    apart = pl.concat([calculated(plain, 1), calculated(odd, 1)])
    for module, name, size in TINY if is_tiny else ():
        monkeypatch.setattr(module, name, size)
    order = np.random.default_rng(1).permutation(apart.height)
    assert_same(calculated(pl.concat([plain, odd])[order], 1), apart[order])


@pytest.mark.parametrize("seed", SEEDS[:9] if IS_THOROUGH else [1])
def test_fused_and_step_by_step(monkeypatch, seed):
    rows = random_table(1000, seed, shapes=0).filter(pl.col("method").is_null(), pl.col("fluid").is_null())
    step_by_step = calculated(rows, seed)
    fused, fuse = [], code.Code.fuse
    monkeypatch.setattr(
        code.Code, "fuse", lambda self, **how: fuse(self, **how) or fused.append(self.is_fused)
    )
    monkeypatch.setattr(code, "_ROWS_THAT_REPAY", 0)
    monkeypatch.setattr(code, "_ROWS_THAT_REPAY_LOADING", 0)
    assert_same(calculated(rows, seed), step_by_step)
    assert fused and all(fused)


def test_a_fluid_from_coolprop_beside_others():
    pytest.importorskip("CoolProp")
    rows = random_table(400, seed=2, shapes=1).with_columns(
        fluid=pl.Series(["argon", None, "water", "nitrogen"] * 100)
    )
    by_fluid = rows.with_row_index().partition_by("fluid")
    apart = pl.concat(calculated(part, 1) for part in by_fluid).sort("index").drop("index")
    assert_same(apart, calculated(rows, 1))


def test_sound_rows_take_no_warnings_from_later_ones():
    """The later rows have so many outcomes that the table of them fills, and the sweep starts again."""
    options = {"config": ROOT / "data" / "plant.toml", "defaults": ragged.SITE}
    others = ragged.every_column(1000)
    alone = audit(others, **options)
    sound = (alone["calc_status"] == "ok").arg_true()[0]
    job.job_for.cache_clear()
    together = audit(pl.concat([others[[sound] * BLOCK], others]), **options)
    assert_same(together, pl.concat([alone[[sound] * BLOCK], alone]))
