"""Outside services for the tests: a local S3 server, and scratch PostgreSQL databases."""

import os
import uuid

import pytest

from config import environment
from tests.servers import scratch_database


@pytest.fixture(scope="session")
def s3_endpoint():
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer(ip_address="127.0.0.1", port=0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


@pytest.fixture
def s3_environment(s3_endpoint):
    """The variables that select a new, empty bucket."""
    import boto3

    bucket = f"tailshaft-{uuid.uuid4().hex}"
    boto3.client(
        "s3",
        endpoint_url=s3_endpoint,
        region_name="us-east-1",
        aws_access_key_id="dummy",
        aws_secret_access_key="dummy",
    ).create_bucket(Bucket=bucket)
    return {
        "TAILSHAFT_S3_BUCKET": bucket,
        "TAILSHAFT_S3_ENDPOINT_URL": s3_endpoint,
        "TAILSHAFT_S3_REGION": "us-east-1",
        "TAILSHAFT_S3_ACCESS_KEY_ID": "dummy",
        "TAILSHAFT_S3_SECRET_ACCESS_KEY": "dummy",
    }


@pytest.fixture
def s3_storage(_empty_store, s3_environment, settings, monkeypatch):
    """Keeps this test's files and keys in a bucket."""
    for name, value in s3_environment.items():
        monkeypatch.setenv(name, value)
    settings.STORAGES = environment.storages(settings.DATA_DIR)


@pytest.fixture
def installation_environment(tmp_path):
    """The variables of a new, empty installation, on the kind of database that the run uses."""
    variables = {"TAILSHAFT_DATA_DIR": str(tmp_path / "installation")}
    cluster = os.environ.get("TEST_DATABASE_URL")
    if not cluster:
        yield variables
        return
    with scratch_database(cluster) as url:
        yield {**variables, "TAILSHAFT_DATABASE_URL": url}
