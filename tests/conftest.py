"""Sets up the test run. Tests of the engineering core run without Django."""

import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

TESTS = Path(__file__).parent

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
hypothesis_settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-django", action="store_true", help="do not load Django")


def pytest_configure(config):
    # A developer's own settings must never point a test at real data.
    for name in [name for name in os.environ if name.startswith(("TAILSHAFT_", "AWS_"))]:
        del os.environ[name]
    os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if config.getoption("--no-django") or all(map(_is_engineering_core, config.args)):
        return

    import django
    from django.conf import settings

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    assert settings.configured
    # Commands that tests start as processes must get the real settings.
    del os.environ["DJANGO_SETTINGS_MODULE"]
    for plugin in ("tests.isolation", "tests.browser", "tests.services"):
        config.pluginmanager.import_plugin(plugin)


def pytest_collection_finish():
    """As in the server, the collector skips what is loaded and runs less often."""
    gc.freeze()
    gc.set_threshold(20_000)


def _is_engineering_core(argument):
    path = Path(argument.partition("::")[0]).resolve()
    core = TESTS / "calculations"
    return core in path.parents and not path.is_relative_to(core / "web")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.browser)
