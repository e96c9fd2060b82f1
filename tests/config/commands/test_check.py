import json
import subprocess
import sys

import pytest

from config.cli import main
from tests.calculations.c1.layouts import ABSENT, CASES, case, checked, edited

EXAMPLE = str(CASES / "check-two-piece.json")


@pytest.fixture
def saved(tmp_path):
    def save(changes):
        path = tmp_path / "layout.json"
        path.write_text(json.dumps(edited(case("two-piece"), changes)))
        return str(path)

    return save


@pytest.mark.parametrize(
    ("changes", "verdict", "exit_status"),
    [
        ({"runs.0.joints.1.z_mm": 324}, "pass", 0),
        ({}, "caution", 0),
        ({"powertrain": ABSENT}, "incomplete", 1),
        ({"vehicle.dangerous_goods": True}, "fail", 1),
    ],
)
def test_the_verdict_comes_last_and_sets_the_exit_status(
    saved, capsys, changes, verdict, exit_status
):
    assert main(["check", saved(changes)]) == exit_status
    assert capsys.readouterr().out.splitlines()[-1].startswith(f"Verdict: {verdict} (")


def test_the_table_gives_each_figure_and_explains_each_caution(capsys):
    main(["check", EXAMPLE])
    output = " ".join(capsys.readouterr().out.split())
    assert "CAUTION Joint angle Joint C, laden 4.42° 4.00° −0.42°" in output
    assert "Remedy: Open the angle" in output
    assert "1.21×10⁸" not in output
    main(["check", EXAMPLE, "--working"])
    assert "1.21×10⁸ × √(89² + 85.7²)" in capsys.readouterr().out


def test_json_is_the_whole_result(capsys):
    assert main(["check", EXAMPLE, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == checked(case("two-piece")).to_json()


def test_points_replace_the_joint_positions(saved, capsys):
    moved = saved({"runs.0.joints.1.z_mm": 360, "runs.0.joints.2.x_mm": 4000})
    assert main(["check", moved, "--points", str(CASES / "points.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == checked(case("two-piece")).to_json()


def test_bad_input_names_the_field_on_standard_error(saved, capsys):
    assert main(["check", saved({"runs.0.shafts.1.wall_mm": 50}), "--json"]) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.split(":")[0]) == ("", "runs[0].shafts[1].wall_mm")


def test_a_fault_in_the_points_file_names_that_file(tmp_path, capsys):
    (points := tmp_path / "points.csv").write_text("")
    assert main(["check", EXAMPLE, "--points", str(points)]) == 2
    assert capsys.readouterr().err == f"{points}: The file is empty.\n"


def test_it_needs_neither_django_nor_a_terminal_that_knows_unicode():
    script = (
        "import sys; from config.cli import main; sys.stdout.reconfigure(encoding='ascii');"
        f"main(['check', {EXAMPLE!r}]); assert 'django' not in sys.modules"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "Verdict: caution" in done.stdout


def test_points_measured_upward_are_asked_about_and_then_shown_as_understood(capsys):
    folder = CASES / "points"
    command = ["check", str(folder / "single-shaft.json"), "--points"]
    command.append(str(folder / "single-zup.csv"))
    assert main(command) == 2
    assert "--z up" in capsys.readouterr().err
    assert main([*command, "--z", "up"]) == 1
    assert "B 3280 0 335 290" in " ".join(capsys.readouterr().out.split())


def test_points_fill_the_run_that_is_named(saved, capsys):
    run = case("two-piece")["runs"][0]
    command = ["check", saved({"runs": [run, run | {"name": "Second"}]}), "--json"]
    main([*command, "--points", str(CASES / "points.csv"), "--run", "second"])
    assert "Second, as read" in capsys.readouterr().err
    assert main([*command, "--points", str(CASES / "points.csv"), "--run", "3"]) == 2
