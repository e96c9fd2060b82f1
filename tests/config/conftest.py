import pytest


@pytest.fixture
def sample_site(settings):
    from tests.config import sample_site

    settings.ROOT_URLCONF = sample_site.__name__
    sample_site.saved.clear()
    return sample_site


@pytest.fixture
def member(django_user_model):
    return django_user_model.objects.create(email="sample@example.org", name="Sample Member")
