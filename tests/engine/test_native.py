"""Compiling once, and trusting stored machine code only when it is ours and whole."""

import os
import shutil

import pytest

from natconv_batch.kernels import native
from tests.helpers import PIPE, ROOT, one, python

SCRIPT = f"""
import os, sys
sys.path.insert(0, os.environ["PYTHONPATH"])  # which an embedded Python ignores
import polars, natconv_batch
from concurrent.futures import ThreadPoolExecutor
rows = [polars.DataFrame([{PIPE}])] * 4
print(*{{round(r["q_total_w"][0], 9) for r in ThreadPoolExecutor(4).map(natconv_batch.evaluate, rows)}})
print("numba" in sys.modules)
"""


def compiles(cache, **env):
    """Whether a fresh process needed Numba. It must get the right answer either way."""
    run = python("-P", "-c", SCRIPT, env={"NATCONV_CACHE_DIR": str(cache)} | env)
    answer, used_numba = run.stdout.split()
    assert float(answer) == pytest.approx(one(PIPE)["q_total_w"], abs=1e-9)
    assert ("compiling" in run.stderr) == (used_numba == "True")
    return used_numba == "True"


@pytest.fixture
def cache(tmp_path):
    """A private copy of a filled cache."""
    one(PIPE)
    folder = tmp_path / "cache"
    folder.mkdir(mode=0o700)
    for module in ("operations", "driver"):
        shutil.copy(native._path(module), folder)
    return folder


def test_only_the_first_run_compiles(tmp_path):
    assert compiles(tmp_path, NUMBA_THREADING_LAYER="workqueue")
    assert not compiles(tmp_path, NUMBA_THREADING_LAYER="workqueue")
    assert sorted(path.name.partition("-")[0] for path in tmp_path.iterdir()) == [
        "driver",
        "elements",
        "operations",
    ]


def test_a_corrupt_entry_is_rebuilt(cache):
    (entry,) = cache.glob("driver-*")
    entry.write_bytes(entry.read_bytes()[:-100])
    assert compiles(cache)
    assert not compiles(cache)


def test_any_edit_to_a_kernel_makes_the_cache_stale(cache, tmp_path):
    shutil.copytree(ROOT / "natconv_batch", tmp_path / "natconv_batch", copy_function=shutil.copyfile)
    assert not compiles(cache, PYTHONPATH=str(tmp_path))
    with (tmp_path / "natconv_batch" / "kernels" / "layout.py").open("a") as source:
        source.write("# edited\n")
    assert compiles(cache, PYTHONPATH=str(tmp_path))


@pytest.mark.skipif(os.name == "nt", reason="POSIX permissions")
@pytest.mark.parametrize("exposed", ["file", "folder", "parent"])
def test_code_that_others_could_write_is_not_loaded(cache, exposed, monkeypatch):
    def stored():
        native._directory.cache_clear()
        return native._stored("driver")

    monkeypatch.setenv("NATCONV_CACHE_DIR", str(cache))
    try:
        assert stored()
        {"file": next(cache.glob("driver-*")), "folder": cache, "parent": cache.parent}[exposed].chmod(0o777)
        assert stored() is None
    finally:
        native._directory.cache_clear()


def test_it_works_with_nowhere_to_write(tmp_path):
    (tmp_path / "file").touch()
    assert compiles(tmp_path / "file" / "cache")


def test_help_imports_nothing_heavy():
    run = python("-X", "importtime", "-m", "natconv_batch", "--help")
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "polars" in imported
    assert not imported & {
        "numba",
        "llvmlite",
        "pyarrow",
        "pandas",
        "CoolProp",
        "rich",
        "matplotlib",
        "dask",
        "starlette",
        "uvicorn",
    }


def test_code_whose_library_calls_do_not_resolve_is_not_loaded(monkeypatch):
    from llvmlite import binding as llvm

    source = "declare void @nowhere() define void @natconv_f() { call void @nowhere() ret void }"
    code = native.target_machine().emit_object(llvm.parse_assembly(source))
    monkeypatch.setattr(native, "_LIBRARY_CALLS", (*native._LIBRARY_CALLS, "nowhere"))
    assert native._load(code, ["f"]) is None
