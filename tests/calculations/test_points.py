import io
import json
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, table

from calculations.errors import InputError
from calculations.layout import parse_layout
from calculations.points import apply_points, read_points

CASES = Path(__file__).parents[1] / "cases"
CLEAN = (CASES / "points.csv").read_text()
HEADER = ["joint", "x_mm", "y_mm", "z_unladen_mm", "z_laden_mm"]
ROWS = [["A", 2080, 0, 305, 305], ["B", 3010, 0, 335, 335], ["C", 4425, 0, 385, 300]]
seeded = settings(derandomize=True, deadline=None, max_examples=200)


def example(**joint_b):
    data = json.loads((CASES / "check-two-piece.json").read_text())
    data["runs"][0]["joints"][1].update(joint_b)
    return parse_layout(data)


# The case's points are the example's own, so reading them must undo this displacement.
EXAMPLE, DISPLACED = example(), example(x_mm=3100, z_mm=360)


def xlsx(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Points")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            kind = {"valuetype": "float", "value": cell}
            if isinstance(cell, str):
                kind = {"valuetype": "string", "stringvalue": cell}
            row.addElement(table.TableCell(**kind))
        row.addElement(table.TableCell(numbercolumnsrepeated=16000))
    # LibreOffice pads a formatted sheet to its full size like this.
    sheet.addElement(row := table.TableRow(numberrowsrepeated=1_048_000))
    row.addElement(table.TableCell(numbercolumnsrepeated=16384))
    book.spreadsheet.addElement(sheet)
    book.write(saved := io.BytesIO())
    return saved.getvalue()


SAME = {
    "clean": CLEAN,
    "capitals and tabs": CLEAN.upper().replace(",", "\t"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "titles, gaps and a footer": 'x rearward, z down\n3.5" tube\n\n'
    + CLEAN.replace("\n", "\n,,,,\n")
    + "Measured on 21 Dec 2026\n",
    "trailing separators": CLEAN.replace("\n", ",\n").replace("mm,\n", "mm\n"),
    "aligned with spaces": CLEAN.replace(",", "   "),
    "columns and rows shuffled": "Laden Z,Joint,Z (unladen),X\n300,C,385,4425\n"
    "305,A,305,2080\n335,B,335,3010",
    "decimal commas in metres": "sep=;\nx (m);z unladen [m];zLaden, m\n2,080;0,305;0,305\n"
    "3,010;0,335;0,335\n4,425;0,385;0,3",
    "grouped with points": "x;z unladen;z laden\n2.080;305,0;305\n3.010;335;335\n4.425;385;300",
    "units in cells": 'x,z unladen,z laden\n"2,080 mm",305,305\n3.01 m,33.5cm,335\n4 425,385,300',
    "a total": CLEAN + "Total,9515,0,1025,940",
    "a row of units": "x,z unladen,z laden\nm,(cm),mm\n2.08,30.5,305\n"
    "3.01,33.5,335\n4.425,38.5,300",
    "a spanning heading": "x,z,\n,unladen,laden\n2080,305,305\n3010,335,335\n4425,385,300",
    "units in the title": "All dimensions in cm\nx,z unladen,z laden\n208,30.5,30.5\n"
    "301,33.5,33.5\n442.5,38.5,30",
    "a column of units": "x,z unladen,z laden,Units\n208,30.5,30.5,cm\n3010,335,335,mm\n"
    "4.425,.385,.3,m",
    "the standard's word for laden": CLEAN.replace("laden", "loaded"),
    "headings run together": CLEAN.upper().replace("_", ""),
    "metres in one heading only": "x (m),y,z unladen,z laden\n2.08,0,305,305\n3.01,0,335,335\n"
    "4.425,0,385,300",
    "other figures in the titles": "Wheelbase (m),5.2\nTube: 3.5 inches\nStretch in cm: 90\n"
    + CLEAN.replace("_mm", ""),
    "a row count and ratings": ",x,z unladen,z laden,Rating\n0,2080,305,305,9000\n"
    "1,3010,335,335,9500\n2,4425,385,300,9000",
    "named joints and notes": "joint,x,z unladen,z laden,notes\nGearbox,2080,305,305\n"
    'Centre,3010,335,335,"new,\nwider"\nPinion,4425,385,300',
}


@pytest.mark.parametrize("name", SAME)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_text_file_reads_like_the_clean_one(name, encoding):
    assert apply_points(DISPLACED, SAME[name].encode(encoding)) == EXAMPLE


@pytest.mark.parametrize(
    "content",
    [xlsx([["Cover"]], [["Job 12"], [], HEADER, *ROWS]), ods([["Job 12"], HEADER, *ROWS])],
    ids=["xlsx", "ods"],
)
def test_a_workbook_reads_like_the_clean_one(content):
    assert apply_points(DISPLACED, content) == EXAMPLE


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16-be"])
def test_one_z_column_stands_for_all_conditions(encoding):
    content = "x (in),z (”)\n80,12\n120½,13 1/4\n".encode(encoding)
    assert read_points(content, ["unladen", "laden"]) == [
        {"x_mm": 2032, "y_mm": 0, "z_mm": 304.8},
        {"x_mm": 3060.7, "y_mm": 0, "z_mm": 336.55},
    ]


REFUSED = [
    ("", "empty"),
    ("2080,305\n3010,335", "No row of headings"),
    (CLEAN.split("\n")[0], "Row 1: there are no values"),
    (CLEAN.replace("335,335", "335,33S"), "Row 3, column ‘z_laden_mm’: ‘33S’"),
    (CLEAN.replace("3010,0", "3010,"), "Row 3, column ‘y_mm’: the cell is empty"),
    (CLEAN.replace("3010", "3,010"), "Row 3: it has more values"),
    (CLEAN.replace("_laden_mm", "_laden_mm,note").replace("3010", "3,010"), "than row 3"),
    (CLEAN.replace(",385,300", ",385"), "Row 4: it has fewer values"),
    (CLEAN.replace("B,", '"B,'), "Row 3: a quotation mark"),
    (CLEAN.replace("B,", "A,"), "Row 3: joint ‘A’ is also in row 2"),
    (CLEAN.replace("C,", "D,"), "Row 4: joint ‘D’ follows ‘B’"),
    (CLEAN.replace("3010", "5010"), "Row 4: x is 4425 mm after 5010"),
    (CLEAN + "D,5500,0,400,400", "hold 4 joints"),
    (CLEAN.replace("z_laden", "z_bump"), "‘bump’ is neither"),
    (CLEAN.replace("z_laden", "z_unladen"), "also gives z"),
    (CLEAN.replace("z_laden_mm", "laden"), "no z column for ‘laden’"),
    (CLEAN.replace("y_mm", "lateral"), "head it y"),
    (CLEAN.replace(",", ";").replace("335;", "335,125;"), "335,125 mm or 335.125 mm"),
    ("x (in),z\n80,12\n120,13\n170,14", "could be in or mm"),
    ("x,z up\n2080,305\n3010,335\n4425,385", "‘z up’ is not measured our way"),
    ("x,z\n4425,385\n3010,335\n2080,305", "opposite way"),
    ("x,z\n208,30.5\n301,33.5\n442.5,38.5", "suit cm or inches"),
    ("x (mm),z\n2080,305\n2110,335\n4425,385", "Row 3, joint B"),
    ("x,z\n2080,0.305\n3010,0.335\n4425,0.385", "Row 2, column ‘z’: ‘0.305’ could be m or mm"),
    ("x,z\n82 in,12\n118 in,13\n174 in,15", "Row 2, column ‘z’: ‘12’ could be in or mm"),
    ("x,z\n2080,12”\n3010,13.2\n4425,15”", "Row 3, column ‘z’: ‘13.2’ could be in or mm"),
    ("x,y,z\n2080,305,0\n3010,335,0\n4425,385,0", "as if y were the height"),
    ("z is measured up from the ground\n" + CLEAN, "Row 1: by this remark"),
    (CLEAN + "x is forward of the rear axle", "Row 5: by this remark"),
    ("Load,x,z\nall,2080,305\nall,3010,335\nLaden,4425,300", "Row 4, column ‘Load’"),
    ("x,Shift,z\n2080,0,305\n3010,0,335\n4425,70,300", "‘Shift’ holds numbers"),
    ("x,z,dY\n2080,305,0\n3010,335,0\n4425,300,70", "‘dY’ holds numbers"),
    ("x,,z\n2080,0,305\n3010,0,335\n4425,70,300", "column 2, with no heading"),
    ("x,y,z,z2\n2080,0,305,305\n3010,0,335,335\n4425,0,385,300", "‘z2’ holds numbers"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=lambda value: value[-25:])
def test_a_doubtful_file_is_refused_with_its_row_and_cause(text, message):
    with pytest.raises(InputError) as refusal:
        apply_points(EXAMPLE, text.encode())
    assert message in str(refusal.value)


def test_a_title_in_another_code_page_does_no_harm():
    assert apply_points(DISPLACED, f"Карданный вал\n{CLEAN}".encode("cp1251")) == EXAMPLE


def test_heights_measured_upward_are_refused():
    with pytest.raises(InputError, match="measured upward"):
        apply_points(EXAMPLE, CLEAN.replace(",3", ",-3").replace("-3010", "3010").encode())


def test_an_offset_is_not_dropped_for_want_of_a_y_column():
    with pytest.raises(InputError, match="no y column"):
        apply_points(example(y_mm=40), b"x,z\n2080,305\n3010,335\n4425,385")


def test_a_fraction_that_the_spreadsheet_made_a_date_is_refused():
    rows = [HEADER, ROWS[0], ["B", 3010, date(2026, 2, 1), 335, 335], ROWS[2]]
    with pytest.raises(InputError, match=r"Row 3, column ‘y_mm’.*date"):
        apply_points(EXAMPLE, xlsx(rows))


def test_two_sheets_of_points_are_refused():
    with pytest.raises(InputError, match="both hold a table"):
        apply_points(EXAMPLE, xlsx([HEADER, *ROWS], [HEADER, *ROWS]))


@seeded
@given(
    st.lists(st.integers(-40_000, 40_000), min_size=4, max_size=4),
    st.permutations(range(3)),
    st.sampled_from([("\t", ","), ("\t", "."), (";", ","), (";", "."), (",", "."), ("|", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
    st.sampled_from([("mm", 1, 2), ("cm", 10, 3), ("m", 1000, 5)]),
)
def test_any_way_of_saving_gives_the_same_numbers(hundredths, order, marks, encoding, unit):
    (separator, decimal), (symbol, size, places) = marks, unit
    y1, z1, y2, z2 = (value / 100 for value in hundredths)
    lines = [[f"{axis} ({symbol})" for axis in "XYZ"]] + [
        [f"{value / size:.{places}f}".replace(".", decimal) for value in point]
        for point in ((2080, y1, z1), (3010, y2, z2))
    ]
    text = "\r\n".join(separator.join(line[index] for index in order) for line in lines)
    points = read_points(text.encode(encoding), ["unladen", "laden"])
    read = [value for point in points for value in point.values()]
    assert read == pytest.approx([2080, y1, z1, 3010, y2, z2])


@seeded
@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.text(',;"\n\t 0.-xz#\x00é', max_size=4))
def test_any_damage_gives_a_layout_or_a_clear_error(start, length, inserted):
    try:
        layout = apply_points(
            EXAMPLE, (CLEAN[:start] + inserted + CLEAN[start + length :]).encode()
        )
    except InputError as error:
        assert all(str(problem).isprintable() for problem in error.problems)
    else:
        assert len(layout.runs[0].joints) == 3


def test_points_for_a_later_run_leave_the_first_alone():
    data = DISPLACED.to_json()
    two_runs = parse_layout(data | {"runs": data["runs"] * 2})
    assert list(apply_points(two_runs, CLEAN.encode(), 1).runs) == [*DISPLACED.runs, *EXAMPLE.runs]
