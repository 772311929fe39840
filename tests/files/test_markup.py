"""Sheets whose XML is valid, but not as spreadsheets write it."""

import pytest

from natconv_batch import read_table
from natconv_batch.files.workbook import xlsx_book
from tests.hand_written import HEAD_ROWS, MAIN, row_of, xlsx
from tests.helpers import PIPE

ROW = row_of(PIPE.values())
EXTENSION = "<extLst><ext><row><c><v>9</v></c></row><v>9</v><t>9</t></ext></extLst>"


@pytest.fixture(autouse=True, params=[1 << 22, 300])
def _in_long_and_short_stretches(request, natconv, monkeypatch):
    monkeypatch.setattr(xlsx_book, "_STRETCH_BYTES", request.param)


def prefixed(xml):
    return xml.replace("<", "<y:").replace("<y:/", "</y:")


SPELLINGS = {
    "a prefix from the root": {"rows": prefixed(ROW) * 9, "root": f'xmlns:y="{MAIN}"'},
    "a prefix from the row": {"rows": prefixed(ROW).replace(">", f' xmlns:y="{MAIN}">', 1) * 9},
    "an extension after the rows": {"rows": ROW * 9, "after": EXTENSION * 20},
    "an extension in a row": {
        "rows": ROW.replace("</row>", "<extLst><ext><v>9</v></ext></extLst></row>") * 9
    },
    "rows in a comment": {"rows": f"<!--{ROW * 9}-->{ROW * 9}"},
}


@pytest.mark.parametrize("kind", SPELLINGS)
def test_every_row_is_read_as_it_is(kind):
    rows, others = SPELLINGS[kind]["rows"], {k: v for k, v in SPELLINGS[kind].items() if k != "rows"}
    assert read_table(xlsx(HEAD_ROWS + rows, **others)).rows() == [tuple(PIPE.values())] * 10


@pytest.mark.parametrize(("root", "expected"), [('xml:space="preserve"', ' 1 1/2"'), ("", '1 1/2"')])
def test_rich_text_keeps_the_space_between_its_runs(root, expected):
    size = '<row><c t="inlineStr"><is><r><t> 1 </t></r><r><t>1/2"</t></r></is></c></row>'
    assert read_table(xlsx(row_of(["pipe_size"]) + size, root=root))["pipe_size"][0] == expected
