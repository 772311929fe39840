"""From a change in the browser to the updated page, against the command that does the same audit."""

import statistics
import time
from itertools import count

import pytest

from benchmarks.test_commands import python
from benchmarks.test_ragged import DATA
from benchmarks.test_scale import verdict
from data import ragged
from tests.browser.driving import CHROMIUM, User, chromium, served


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
@pytest.mark.parametrize("make", [ragged.line_list, ragged.steam_survey, ragged.walk_down])
@pytest.mark.parametrize(("rows", "most_seconds"), [(3_000, 0.5), (30_000, 1.5)])
def test_a_change(race, note, tmp_path, make, rows, most_seconds):
    make(rows).write_excel(source := tmp_path / "list.xlsx")
    site = "".join(f"{name} = {value!r}\n" for name, value in ragged.SITE.items())
    (config := tmp_path / "site.toml").write_text(
        (DATA / "plant.toml").read_text().replace("[set]\n", "[set]\n" + site)
    )
    command = python("-m", "natconv_batch", "audit", source, "--config", config, "-o", tmp_path / "ours.csv")
    work, hours, times = f"a change on the page, {make.__name__}, {rows:,} rows", count(5000), []
    with served(source, "--config", config) as (_, address), chromium() as browser:
        user = User(browser, address)
        field = user.control("Hours per year").element_handle()

        def change():
            """To a value that is new each time, so that no earlier calculation can serve."""
            field.fill(str(next(hours)))
            began = time.perf_counter()
            field.evaluate(_ENTER_AND_PAINT)
            times.append(time.perf_counter() - began)

        race(work, "natconv audit, to CSV", command, ours=change, rounds=7)
        assert f"Total loss {user.text('#totals .tile b')}".encode() in command().stderr
    seconds = statistics.median(times or [0])
    note(f"{work}: {seconds:.2f} s; at most {most_seconds} s: {verdict(seconds <= most_seconds)}")


_ENTER_AND_PAINT = """async (field) => {
    const nextFrame = () => new Promise(requestAnimationFrame);
    field.blur();
    do await nextFrame(); while (document.body.ariaBusy === "true");
    await nextFrame();
}"""
