import io
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.tables import read_table
from calculations.units import FREQUENCY, NUMBER

seeded = settings(derandomize=True, deadline=None, max_examples=200)
SHEET = "xl/worksheets/sheet1.xml"


def read(content):
    return read_table(
        content, lambda headings: headings[0].words[:1] == ("frequency",), expected="a frequency"
    )


def archive(parts):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as file:
        for name, data in parts.items():
            file.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return saved.getvalue()


def xlsx_parts():
    book = openpyxl.Workbook()
    book.active.append(["Frequency (kHz)", "real"])
    book.active.append([0.125, 1.2e-7])
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as file:
        return {name: file.read(name) for name in file.namelist()}


PARTS = xlsx_parts()


def xlsx_with(old, new):
    assert old in PARTS[SHEET]
    return archive({**PARTS, SHEET: PARTS[SHEET].replace(old, new)})


def ods_with(rows):
    return archive(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<office:document-content><table:table table:name="S">{rows}'
            "</table:table></office:document-content>",
        }
    )


@pytest.mark.parametrize(
    "content",
    [
        archive(PARTS),
        b"Frequency (kHz);real\n0,125;1,2E-07",
        b"# Tap test\nfrequency real\n125 1.2e-7",
        b"| frequency | real |\n|---|---|\n| 7500 rpm | .00000012 |",
        b'frequency,real\n="125",\'1.2e-7',
    ],
    ids=["xlsx", "semicolons", "spaces", "markdown", "kept as text"],
)
def test_columns_come_in_the_quantitys_own_unit(content):
    table = read(content)
    frequency, real = table.headings
    assert (table.column(frequency, FREQUENCY), table.column(real, NUMBER)) == ([125], [1.2e-7])


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    table = read(b"Title\n\nfrequency,real\n1,2\n\nfrequency,real\n3,4\n")
    assert [row.number for row in table.rows] == [4, 7]


FILLED = 'office:value-type="float" office:value="1"'
UNFOLDING = {
    "a far cell": xlsx_with(b'r="B2"', b'r="XFD1048576"'),
    "a far row": xlsx_with(b"</sheetData>", b'<row r="9999999"><c><v>1</v></c></row></sheetData>'),
    "a part that unpacks hugely": xlsx_with(b"<sheetData>", b"<sheetData>" + b" " * 13_000_000),
    "a claim of many strings": archive(
        {**PARTS, "xl/sharedStrings.xml": '<sst uniqueCount="99999999999"/>'}
    ),
    "repeated rows and columns": ods_with(
        '<table:table-row table:number-rows-repeated="1000000">'
        f'<table:table-cell {FILLED} table:number-columns-repeated="16000"/></table:table-row>'
    ),
    "repeated spaces": ods_with(
        '<table:table-row><table:table-cell office:value-type="string">'
        '<text:p><text:s text:c="2000000000"/></text:p></table:table-cell></table:table-row>'
    ),
    "repeated long text": ods_with(
        '<table:table-row table:number-rows-repeated="90000">'
        f'<table:table-cell office:value-type="string"><text:p>{"a" * 90_000}</text:p>'
        "</table:table-cell></table:table-row>"
    ),
}


@pytest.mark.parametrize("name", UNFOLDING)
def test_a_small_file_that_describes_a_huge_sheet_is_refused(name):
    assert len(UNFOLDING[name]) < 30_000
    with pytest.raises(InputError, match="too large"):
        read(UNFOLDING[name])


def test_formatting_far_from_the_table_does_no_harm():
    styled = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    assert len(read(xlsx_with(b"</sheetData>", styled)).rows) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), "Save it as xlsx"),
        (archive({"word/document.xml": "<document/>"}), "not an xlsx"),
        (archive(PARTS)[:-200], "damaged"),
        (xlsx_with(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'), "damaged"),
        (b"frequency,real\n" + b"1,2\n" * 100_001, "more than 100,000 rows"),
        (b"frequency,real\n1," + b"2" * 200_000, "Row 2: a cell is far too long"),
        (b"1,2\n" * 300_000, "1 MB"),
    ],
    ids=["xls", "docx", "cut short", "entities", "rows", "cell", "size"],
)
def test_other_files_are_refused_by_name(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def damaged(original):
    return st.builds(
        lambda start, junk: original[:start] + junk + original[start + len(junk) :],
        st.integers(0, len(original)),
        st.binary(min_size=1, max_size=3) | st.sampled_from([b"9", b"0", b"Z", b"-"]),
    )


@seeded
@given(
    st.binary(max_size=30)
    | st.text('0123,;."\n\t -e#', max_size=30).map(lambda text: f"frequency,a\n{text}".encode())
    | damaged(archive(PARTS))
    | damaged(PARTS[SHEET]).map(lambda sheet: archive({**PARTS, SHEET: sheet}))
)
def test_any_file_gives_a_table_or_a_clear_error(content):
    try:
        table = read(content)
        assert len(table.column(table.headings[0], FREQUENCY)) == len(table.rows) > 0
    except InputError as error:
        assert str(error).isprintable()
