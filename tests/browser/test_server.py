"""Whom the server answers, what it reads, and what it leaves behind. These need no browser."""

import http.client
import json
import socket
import time
from urllib.parse import quote, urlsplit

import pytest

from natconv_batch.browser.given_files import MOST_BYTES, own_name
from tests.browser.driving import served
from tests.helpers import ROOT

SITE = ROOT / "data" / "site"


def ask(address, path="", method="GET", body=None, **headers):
    """As the page would, unless a header is given. None leaves one out."""
    parts = urlsplit(address)
    headers = {"Host": parts.netloc, "Origin": f"http://{parts.netloc}"} | headers
    connection = http.client.HTTPConnection(parts.hostname, parts.port, timeout=120)
    target = path if path.startswith("/") else parts.path + path
    connection.request(method, target, body, {name: value for name, value in headers.items() if value})
    with connection.getresponse() as response:
        response.text = response.read().decode(errors="replace")
    connection.close()
    return response


def give(address, name, content):
    stored = ask(address, f"upload?name={quote(name, safe='')}", "PUT", content).text
    return ask(address, "change", "POST", json.dumps({"action": "open", "names": [stored]}))


@pytest.fixture(scope="module")
def address():
    with served(SITE / "register.xlsx", "--config", SITE / "site.toml") as (_, address):
        yield address


def test_it_starts_with_a_list_its_config_and_what_that_joins(address):
    page = ask(address, Origin=None)
    assert "96.5 kW" in page.text
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert urlsplit(address).hostname == "127.0.0.1"


@pytest.mark.parametrize("path", ["/", "/static/page.js", "/download/site.toml", "/wrong/", "/%C3%A9/"])
def test_nothing_is_given_without_the_key(address, path):
    response = ask(address, path)
    assert response.status == 403
    assert urlsplit(address).path.strip("/") not in response.text + str(response.headers)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid", "Origin": "http://other.invalid"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Origin": None},
    ],
)
def test_only_the_page_itself_can_change_anything(address, headers):
    assert ask(address, "change", "POST", '{"action": "clear"}', **headers).status == 403
    assert "[split]" in ask(address, "download/site.toml").text


def test_only_the_static_folder_is_served(address):
    assert ask(address, "static/page.js").headers.get_content_type() == "text/javascript"
    assert [ask(address, path).status for path in ("static/../routes.py", "download/register.xlsx")] == [
        404,
        404,
    ]


def test_an_upload_over_the_limit_is_refused(address):
    response = ask(address, "upload?name=large.csv", "PUT", bytes(MOST_BYTES + 1))
    assert (response.status, "limit of 100 MiB" in response.text) == (413, True)


def test_an_uploaded_config_reads_no_other_file_and_uploads_go_on_exit(tmp_path):
    (private := tmp_path / "private.csv").write_text("tag,length_m,remark\nA,1,not for the page")
    (temporary := tmp_path / "temporary").mkdir()
    with served(env=dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(temporary))) as (process, address):
        assert give(address, "../../list.csv", b"tag,geometry,diameter_mm\nA,pipe,60").status == 200
        for name in (private, "../../../private.csv", private.as_uri()):
            page = give(address, "site.toml", f"join = {{ file = '{name}', on = 'tag' }}".encode())
            assert "The settings join private.csv; add it as a table to join" in page.text
            assert "not for the page" not in page.text
        assert "not for the page" in give(address, "private.csv", private.read_bytes()).text
        assert sorted(path.name for path in temporary.rglob("*.csv")) == ["list.csv", "private.csv"]
        process.terminate()
        process.wait()
    for _ in range(100):  # on Windows that was a kill, after which another process tidies up
        if left := list(temporary.iterdir()):
            time.sleep(0.1)
    assert left == []


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        (r"C:\lists\a.csv", "a.csv"),
        ("..", "_"),
        ("NUL.csv", "_NUL.csv"),
        ("a:b?.csv ", "a_b_.csv"),
        ("é #1.csv",) * 2,
    ],
)
def test_a_name_is_one_that_windows_can_hold(given, kept):
    assert own_name(given) == kept


def test_it_says_why_it_cannot_start(natconv):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = natconv("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (run.code, "leave out --port" in run.err) == (2, True)
    run = natconv("serve", "--no-browser", "absent.csv")
    assert (run.code, "absent.csv: it cannot be opened" in run.err) == (2, True)
