"""Workbooks from their markup, as no library would write them."""

import zipfile

from tests.helpers import PIPE

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def row_of(values):
    cells = (
        f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        if isinstance(value, str)
        else f"<c><v>{value}</v></c>"
        for value in values
    )
    return f"<row>{''.join(cells)}</row>"


HEAD_ROWS = row_of(PIPE) + row_of(PIPE.values())


def xlsx(rows, *, shared="", root="", after="", styles="<styleSheet/>", name="a.xlsx"):
    """`root` is attributes of the sheet, and `after` is what follows its rows."""
    sheets = '<sheets><sheet name="S" r:id="sheet"/></sheets>'
    link = f'<Relationship Id="sheet" Type="{_LINKS}/worksheet" Target="sheet.xml"/>'
    parts = {
        "[Content_Types].xml": "<Types/>",
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{_LINKS}">{sheets}</workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{link}</Relationships>",
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}"><si><t>{shared}</t></si></sst>',
        "xl/styles.xml": styles,
        "xl/sheet.xml": f'<worksheet xmlns="{MAIN}" {root}><sheetData>{rows}</sheetData>{after}</worksheet>',
    }
    return _zipped(name, parts)


def ods(row_repeats, cell_repeats, text):
    """One text, repeated across and down."""
    cell = f'<table:table-cell table:number-columns-repeated="{cell_repeats}" office:value-type="string">'
    row = f'<table:table-row table:number-rows-repeated="{row_repeats}">'
    content = f"{row}{cell}<text:p>{text}</text:p></table:table-cell></table:table-row>"
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "content.xml": f'<office:body><table:table table:name="S">{content}</table:table></office:body>',
    }
    return _zipped("a.ods", parts)


def _zipped(name, parts):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
        for member, content in parts.items():
            archive.writestr(member, content)
    return name
