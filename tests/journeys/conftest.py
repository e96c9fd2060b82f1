"""The imports are late because this file can be loaded before Django is set up."""

import pytest
from PIL import Image


@pytest.fixture
def world(transactional_db):
    from tests.factories import World

    return World()


@pytest.fixture
def at_browser(new_context, live_server, request):
    """Signs a user in, in a browser of their own, and opens their home page."""
    from tests.browser import DESKTOP, sign_in
    from tests.journeys.person import Person

    def person(user, viewport=DESKTOP):
        page = new_context().new_page()
        page.set_viewport_size(viewport)
        sign_in(page, live_server, user)
        journey = request.path.stem.removeprefix("test_")
        someone = Person(page, f"{journey}-{user.email.partition('@')[0]}")
        page.goto(live_server.url)
        return someone

    return person


@pytest.fixture
def photo(tmp_path):
    path = tmp_path / "new shafts.jpg"
    Image.linear_gradient("L").resize((640, 480)).save(path)
    return path


@pytest.fixture
def certificate(tmp_path):
    path = tmp_path / "H1 certificate.pdf"
    Image.new("L", (210, 297), "white").save(path)
    return path
