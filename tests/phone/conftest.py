"""The imports are late because this file can be loaded before Django is set up."""

import pytest


@pytest.fixture
def world(transactional_db):
    from tests.factories import World

    return World()


@pytest.fixture
def phone(world, live_server, browser_type, browser_type_launch_args, tmp_path):
    """The sample examiner's phone, signed in, with its pages kept."""
    from tests.phone.handset import Handset

    handset = Handset(browser_type, browser_type_launch_args, tmp_path / "profile", live_server)
    try:
        handset.sign_in(world.examiner)
        yield handset
    finally:
        handset.put_away()
    assert not handset.errors, "\n".join(handset.errors)


@pytest.fixture
def photos(tmp_path):
    """Different pictures, each too large to cross the relay in one piece."""
    import random

    from PIL import Image

    paths = [tmp_path / f"photo {number}.jpg" for number in range(3)]
    for seed, path in enumerate(paths):
        Image.frombytes("L", (640, 480), random.Random(seed).randbytes(640 * 480)).save(path)
    return paths
