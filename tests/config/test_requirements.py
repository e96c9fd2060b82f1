"""An install that ignores the pins gets nothing older than what is tested."""

import re
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

CHECKOUT = Path(__file__).parents[2]


def test_each_lower_bound_is_the_pinned_version():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    pins = (CHECKOUT / "config/requirements/shared.txt").read_text()
    behind = []
    for each in map(Requirement, [*project["dependencies"], *extras["postgres"], *extras["s3"]]):
        tested = min(map(Version, re.findall(rf"^{each.name}==(\S+)", pins, re.MULTILINE)))
        bounds = [Version(bound.version) for bound in each.specifier if bound.operator == ">="]
        if bounds != [tested] and each.name != "tzdata":
            behind.append(f"{each.name}>={tested}")
    assert behind == []
