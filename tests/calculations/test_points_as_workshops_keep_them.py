"""Tables in other shapes, axes and units give the standard's example, or say what is in doubt."""

import io
import json
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.geometry import pose_of
from calculations.layout import parse_layout
from calculations.points import Frame, PointsInDoubt, apply_points
from calculations.points.frame import parse_units
from calculations.points.joints import understand

CASES = Path(__file__).parents[1] / "cases"
FILES = CASES / "points"
ANGLES = {"unladen": [0.65, 0.18, 0.98], "laden": [0.65, 3.26, 4.42]}


def example(laden_mm=300):
    """With the centre bearing and the axle displaced, so that the file has something to undo."""
    data = json.loads((CASES / "check-two-piece.json").read_text())
    joints = data["runs"][0]["joints"]
    joints[1].update(x_mm=3040, z_mm=340)
    joints[2].update(z_mm={"unladen": 380, "laden": laden_mm})
    return parse_layout(data)


def assert_is_the_example(layout):
    for name, angles in ANGLES.items():
        assert pose_of(layout.runs[0], name).true_angles_deg == pytest.approx(angles, abs=0.006)


BOTH_LOADS = [
    "transposed.csv", "laden-blank-for-fixed.csv", "plain-words.csv", "two-blocks.csv",
    "merged-same-value.xlsx", "merged-cond-above.xlsx", "sheet-per-condition.xlsx", "old.xls",
    "side-by-side.csv", "inch-number-format.xlsx", "row-per-condition.csv", "tare-gvm.csv",
]  # fmt: skip
UNLADEN_ONLY = [
    "pnezd-noheader.csv", "solidworks.sldcrv", "inventor-cm.xlsx", "inventor-in.xlsx",
    "title-unladen-only.csv",
]  # fmt: skip
STATED = {
    "zup-from-ground.csv": ("z", Frame(z="up")),
    "zup-ground-metres.csv": ("z", Frame(z="up")),
    "zup-origin-at-A.csv": ("z", Frame(z="up")),
    "autocad-zup-negative.csv": ("z", Frame(z="up")),
    "x-forward-from-rear-axle.csv": ("x", Frame(x="forward")),
    "x-mm-z-cm-bare.csv": ("unit", Frame(unit=parse_units("cm"))),
    "x-mm-z-inch-bare.csv": ("unit", Frame(unit=parse_units("z=in"))),
    "laden-in-notes-column.csv": ("condition", Frame(condition="unladen")),
    "laden-remark-below.csv": ("condition", Frame(condition="unladen")),
}


@pytest.mark.parametrize("name", BOTH_LOADS)
def test_a_table_of_both_loads_replaces_both(name):
    assert_is_the_example(apply_points(example(laden_mm=320), (FILES / name).read_bytes()))


@pytest.mark.parametrize("name", UNLADEN_ONLY)
def test_a_table_of_one_load_leaves_the_other_alone(name):
    assert_is_the_example(apply_points(example(), (FILES / name).read_bytes()))


@pytest.mark.parametrize("name", STATED)
def test_other_axes_are_doubted_until_they_are_stated(name):
    (about, frame), content = STATED[name], (FILES / name).read_bytes()
    with pytest.raises(PointsInDoubt) as doubt:
        apply_points(example(), content)
    assert doubt.value.about == about
    assert_is_the_example(apply_points(example(), content, frame=frame))


def test_y_as_height_gives_its_offsets_too():
    content = (FILES / "yup-with-offset.csv").read_bytes()
    with pytest.raises(PointsInDoubt, match="y were the height"):
        apply_points(example(), content)
    joints = apply_points(example(), content, frame=Frame(z="y-up")).runs[0].joints
    assert [each.position("unladen")[1:] for each in joints] == [(0, 305), (10, 335), (40, 385)]


def test_heights_from_the_ground_are_caught_though_they_fit_the_layout():
    layout = parse_layout(json.loads((FILES / "single-shaft.json").read_text()))
    up, down = ((FILES / f"single-z{way}.csv").read_bytes() for way in ("up", "down"))
    with pytest.raises(PointsInDoubt, match="45 mm lower laden"):
        apply_points(layout, up)
    assert apply_points(layout, up, frame=Frame(z="up")) == apply_points(layout, down)


TYPED = {
    "a row for each load, names merged": "joint,load,x,z\nA,tare,2080,305\n,GVM,,305\n"
    "B,tare,3010,335\n,GVM,,335\nC,tare,4425,385\n,GVM,,300",
    "only the joint that moves": "joint,x,z\nUnladen\nA,2080,305\nB,3010,335\nC,4425,385\n"
    "Laden\nC,4425,300",
    "laden first": "Loaded\nx,z\n2080,305\n3010,335\n4425,300\nEmpty\nx,z\n2080,305\n3010,335\n"
    "4425,385",
    "transposed with a title": "Sample truck\n;A;B;C\nX (m);2,08;3,01;4,425\n"
    "Z unladen (mm);305;335;385\nZ laden (mm);-;-;300",
    "counted CAD points": "1 2080 0 305\n2 3010 0 335\n3 4425 0 385",
}


@pytest.mark.parametrize("name", TYPED)
def test_other_shapes(name):
    assert_is_the_example(apply_points(example(), TYPED[name].encode()))


def test_a_chassis_that_sinks_under_load_is_not_taken_for_the_driveline_moving():
    content = b"x,z unladen,z laden\n2080,695,655\n3010,665,625\n4425,615,660"
    with pytest.raises(PointsInDoubt):
        apply_points(example(), content)
    assert_is_the_example(apply_points(example(), content, frame=Frame(z="up")))


def test_one_height_for_all_loads_says_what_it_replaces():
    layout = example()
    understood = understand(b"x,z\n2080,305\n3010,335\n4425,385", layout.conditions, None, layout)
    assert "suspension travel" in understood.notices[0]


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"x,z\n2080,305\n#N/A,#N/A\n3010,335\n4425,385", "Row 3, column ‘x’: it holds #N/A"),
        (b"x,z\n2080,305\n3010,335\n4425,385\n#REF!,#REF!", "Row 5, column ‘x’: it holds #REF!"),
        (workbook([["x", "z"], [2080, 305], [3010, 335], ["#N/A"] * 2]), "Row 4.*holds #N/A"),
        (
            b"x,z unladen,z laden\n2080,305,\n3010,335,\n4425,385,",
            "Row 4: this joint is on an axle",
        ),
        (b"j,A,B,C\nx,2080,3010,4425\nz,305,33S,385", "Column 3, column ‘z’"),
        (b"east,north,up\n2080,0,305\n3010,0,335\n4425,0,385", "No row of headings"),
        (b"2080,0,305,305\n3010,0,335,335\n4425,0,385,300", "No row of headings"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_named(content, message):
    with pytest.raises(InputError, match=message):
        apply_points(example(), content)


@settings(max_examples=150)
@given(st.integers(600, 1400), st.integers(5000, 9000), st.sampled_from(["cm", "in", "m", "mm"]))
def test_any_origin_and_unit_give_the_same_angles(rail_mm, axle_mm, unit):
    size_mm = {"cm": 10, "in": 25.4, "m": 1000, "mm": 1}[unit]
    rows = [
        ",".join(f"{mm / size_mm:.7f}" for mm in (axle_mm - x, rail_mm - high, rail_mm - low))
        for x, high, low in ((2080, 305, 305), (3010, 335, 335), (4425, 385, 300))
    ]
    content = "\n".join(["x,z unladen,z laden", *rows]).encode()
    with pytest.raises(PointsInDoubt):
        apply_points(example(), content)
    frame = Frame(z="up", x="forward", unit=parse_units(unit))
    assert_is_the_example(apply_points(example(), content, frame=frame))


@settings(max_examples=400)
@given(
    st.sampled_from(BOTH_LOADS + UNLADEN_ONLY),
    st.floats(0, 1),
    st.integers(0, 8),
    st.binary(max_size=3) | st.sampled_from([b",", b"\n", b"laden", b"#N/A", b"x,z\n"]),
)
def test_any_damage_gives_a_layout_or_a_clear_error(name, share, length, inserted):
    content = (FILES / name).read_bytes()
    start = int(share * len(content))
    try:
        layout = apply_points(example(), content[:start] + inserted + content[start + length :])
    except InputError as error:
        assert all(str(problem).isprintable() for problem in error.problems)
    else:
        assert len(layout.runs[0].joints) == 3
