"""Runs the real server on loopback, for tests and benchmarks."""

import contextlib
import http.client
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

TAILSHAFT = (sys.executable, str(Path(sys.executable).with_name("tailshaft")))
START_TIMEOUT_S = 180


@dataclass
class Server:
    process: subprocess.Popen
    port: int
    log: Path

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def output(self):
        return self.log.read_text()

    def is_ready(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=START_TIMEOUT_S)
        with contextlib.closing(connection), contextlib.suppress(ConnectionError):
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        return False

    def kill(self):
        """Ends the server and its workers at once, as a power cut would."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def own_environment(variables):
    """This process's environment, with only the given Tailshaft settings."""
    prefixes = ("TAILSHAFT_", "DJANGO_", "AWS_")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(prefixes)}
    return {**inherited, "AWS_EC2_METADATA_DISABLED": "true", **variables}


@contextlib.contextmanager
def running_server(data_dir=None, *, environment=None, command=TAILSHAFT, workers=1, port=None):
    port = port or free_port()
    variables = dict(environment or {})
    if data_dir:
        variables["TAILSHAFT_DATA_DIR"] = str(data_dir)
    assert "TAILSHAFT_DATA_DIR" in variables, "A test must never use the default data folder."
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        process = subprocess.Popen(
            [*command, "serve", "--port", str(port), "--workers", str(workers)],
            env=own_environment(variables),
            cwd=folder,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        server = Server(process, port, Path(log.name))
        try:
            deadline = time.monotonic() + START_TIMEOUT_S
            while not server.is_ready():
                assert process.poll() is None and time.monotonic() < deadline, server.output()
                time.sleep(0.1)
            yield server
        finally:
            if process.returncode is None:
                server.kill()


def run_tailshaft(*words, environment, command=TAILSHAFT):
    return subprocess.run(
        [*command, *map(str, words)],
        env=own_environment(environment),
        cwd=tempfile.gettempdir(),
        capture_output=True,
        text=True,
        timeout=600,
    )


@contextlib.contextmanager
def scratch_database(cluster_url):
    """Yields the address of a new database in a PostgreSQL cluster, and drops it afterwards."""
    import psycopg

    name = f"scratch_{uuid.uuid4().hex}"
    with psycopg.connect(cluster_url, autocommit=True) as cluster:
        cluster.execute(f"CREATE DATABASE {name}")
        try:
            yield urlsplit(cluster_url)._replace(path=f"/{name}").geturl()
        finally:
            cluster.execute(f"DROP DATABASE {name} WITH (FORCE)")
