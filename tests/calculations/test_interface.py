"""The promised Python interface: its manual, its notebook views and its schemas."""

import doctest
import json
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from jsonschema import Draft202012Validator

import calculations
from calculations import (
    InputError,
    Result,
    axle_report,
    check,
    json_schema,
    modes_report,
    parse_case,
    parse_layout,
    parse_model,
    solve,
)
from calculations.design.starting_points import STARTING_POINTS
from config.cli import main
from tests.calculations.c1.layouts import ABSENT, CASES, case, edited

ROOT = Path(__file__).parents[2]
MANUAL = ROOT / "docs" / "python.md"


def read(name):
    return json.loads((CASES / name).read_text())


def test_the_manuals_examples_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, attempted = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 25) == (0, True)


def test_the_manual_promises_every_name_and_each_can_be_imported():
    promised = set(re.findall(r"`(\w+)", MANUAL.read_text().partition("What is promised")[2]))
    for name in calculations.__all__:
        assert name in promised and name in dir(calculations) and getattr(calculations, name)
    assert not hasattr(calculations, "chek")
    assert (ROOT / "calculations" / "py.typed").exists()


def test_checking_and_drawing_import_neither_numpy_nor_django():
    program = f"""
import sys
from calculations import check, parse_layout
check(parse_layout({case("two-piece")!r}))._repr_html_()
print(sorted({{"numpy", "scipy", "django"}} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT)
    assert (done.stdout, done.stderr) == ("[]\n", "")


def shown(thing):
    page = ElementTree.fromstring(f"<div>{thing._repr_html_()}</div>")
    return {each.tag.rpartition("}")[2] for each in page.iter()}, " ".join(page.itertext())


def test_a_result_shows_as_a_table_and_a_drawing_and_a_name_stays_text():
    data = edited(case("two-piece"), {"runs.0.name": "<script>"})
    data["runs"] *= 2
    result = check(parse_layout(data))
    tags, text = shown(result)
    assert {"table", "svg"} <= tags and "script" not in tags
    assert "<script>: Joint C, laden" in text and "4.42°" in text
    tags, _ = shown(Result.from_json(result.to_json()))
    assert "table" in tags and "svg" not in tags


def test_layouts_solutions_and_reports_show_too():
    layout = parse_layout(case("two-piece"))
    assert "svg" in shown(layout)[0]
    modes = modes_report(parse_model(read("modes-propshaft.json")), 2)
    solution = solve(layout)
    assert solution.proposals[0].changes[0] in shown(solution)[1]
    for thing in (
        solution,
        solution.proposals[0],
        modes,
        axle_report(parse_case(read("axle-tractor.json"))),
    ):
        assert {"table", "svg"} <= shown(thing)[0]


@pytest.mark.parametrize(
    ("kind", "patterns", "parse"),
    [
        ("layout", ("check-*.json", "verdicts/*.json"), parse_layout),
        ("model", ("modes-*.json",), parse_model),
        ("axle", ("axle-*.json",), parse_case),
    ],
)
def test_every_case_fits_the_printed_schema_as_given_and_as_saved(kind, patterns, parse, capsys):
    assert main(["schema", kind]) == 0
    schema = json.loads(capsys.readouterr().out)
    Draft202012Validator.check_schema(schema)
    paths = [path for each in patterns for path in CASES.glob(each) if "expected" not in path.name]
    assert paths
    for data in map(read, paths):
        Draft202012Validator(schema).validate(data)
        Draft202012Validator(schema).validate(parse(data).to_json())


@pytest.mark.parametrize(
    ("changes", "fits"),
    [
        ({"runs.0.shafts.0.wall_mm": "0.083 in"}, True),
        ({"runs.0.joints.2.z_mm.laden": "30 cm"}, True),
        ({"runs.0.speed_ratio": None, "tolerance": None}, True),
        ({"$schema": "layout.schema.json"}, True),
        ({"$schema": {}}, False),
        ({"vehicle.$schema": "layout.schema.json"}, False),
        ({"runs.0.shafts.0.wall_mm": ABSENT}, False),
        ({"runs.0.shafts.0.wall_mm": True}, False),
        ({"runs.0.shafts.0.wal": 2}, False),
        ({"runs.0.ends_at": "wheel"}, False),
        ({"runs.0.driven_by": -1}, False),
        ({"runs": []}, False),
        ({"format": 2}, False),
    ],
)
def test_the_schema_and_the_reader_agree(changes, fits):
    data = edited(case("two-piece"), changes)
    assert Draft202012Validator(json_schema("layout")).is_valid(data) == fits
    if fits:
        parse_layout(data)
    else:
        with pytest.raises(InputError):
            parse_layout(data)


def test_the_designers_starting_points_fit_the_schema():
    validator = Draft202012Validator(json_schema("layout"))
    for point in STARTING_POINTS.values():
        validator.validate(point.layout.to_json())


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert re.fullmatch(
        r"tailshaft \d+\.\d+\.\d+\S* \(rules revision 2\)\n", capsys.readouterr().out
    )


def test_the_command_notes_joint_life_given_the_old_layout(capsys):
    path = str(CASES / "check-two-piece.json")
    main(["check", path, "--before", path])
    assert re.search(r"Joint life .* 1 ×", capsys.readouterr().out)
    assert main(["check", path, "--before", str(CASES / "modes-axle.json")]) == 2
    assert "modes-axle.json" in capsys.readouterr().err
