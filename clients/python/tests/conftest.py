"""A real server, built from this checkout, and agents on it."""

import os
import secrets
import socket
import subprocess
import time
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import pytest

from flaky_proxy import flaky_proxy
from mapgraph import Client, Operator, Retry

# Whatever the developer's shell says, no framework may send traces.
for name in [name for name in os.environ if name.startswith(("LANGSMITH_", "LANGCHAIN_", "OTEL_", "LOGFIRE_"))]:
    del os.environ[name]
os.environ["OPENAI_AGENTS_DISABLE_TRACING"] = "1"


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def binary(checkout, tmp_path_factory):
    if built := os.environ.get("TEST_BINARY"):
        return built
    path = tmp_path_factory.mktemp("binary") / "mapgraph-opa"
    build = ["go", "build", "-o", path, "./cmd/mapgraph-opa"]
    subprocess.run(build, cwd=checkout, env={**os.environ, "CGO_ENABLED": "0"}, check=True)
    return path


@pytest.fixture(scope="session")
def default_server(binary, checkout, tmp_path_factory):
    yield from serve(binary, checkout, tmp_path_factory.mktemp("server"))


@pytest.fixture(scope="session")
def everyday_server(binary, checkout, tmp_path_factory):
    yield from serve(binary, checkout, tmp_path_factory.mktemp("server"), "--profile", "everyday")


@pytest.fixture
def server(request):
    return request.getfixturevalue(
        "everyday_server" if request.node.get_closest_marker("everyday") else "default_server"
    )


def serve(binary, checkout, folder, *flags):
    log = folder / "log"
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("MAPGRAPH_")}
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    token = secrets.token_hex(32)
    with log.open("w") as output:
        process = subprocess.Popen(
            [binary, "serve", "--addr", address, "-d", checkout / "examples/python/tools.yaml", *flags],
            cwd=folder,
            env={**inherited, "MAPGRAPH_EMBEDDING_PROVIDER": "none", "MAPGRAPH_OPERATOR_TOKEN": token},
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + 60
        while not is_healthy(f"http://{address}"):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        yield f"http://{address}", token
    finally:
        process.kill()
        process.wait()


def is_healthy(url):
    with suppress(httpx.TransportError):
        return httpx.get(f"{url}/health", trust_env=False).is_success
    return False


@pytest.fixture(autouse=True)
def environment(server, monkeypatch):
    monkeypatch.setenv("MAPGRAPH_URL", server[0])
    monkeypatch.setenv("MAPGRAPH_OPERATOR_TOKEN", server[1])
    monkeypatch.setenv("MAPGRAPH_TOKEN", "")
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def operator(environment):
    with Operator() as operator:
        yield operator


@pytest.fixture
def space(operator):
    """At high risk, `manual` supports an allow, `wiki` an ask_user and `forum` a block."""
    name = uuid.uuid4().hex
    operator.put_space(name, ["researcher", "engineer"])
    for source, trust in {"manual": 0.99, "wiki": 0.75, "forum": 0.2}.items():
        operator.put_source(name, source, f"The {source} says that the release is ready.", trust=trust)
    return name


@pytest.fixture
def connect(operator, space):
    with ExitStack() as opened:

        def connect(agent="engineer", host=True, kind=Client, **options):
            token = operator.issue_token(space, agent, host=host).token
            client = kind(space, f"{agent}-run", token=token, retry=Retry(3, 0.01, 0.05), **options)
            return opened.enter_context(client) if kind is Client else client

        yield connect


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def calls_by_output(client, operator, space):
    """Gives each recorded output with the verdict and the arguments of the call that it is stored with."""

    def look():
        outputs = [operator.node(space, memory.id)["node"] for memory in client.list(kinds=["tool_output"]).memories]
        calls = {output["content"]: operator.explain(output["call"]) for output in outputs}
        return {content: (call["result"]["decision"], call["action"]["args"]) for content, call in calls.items()}

    return look


@pytest.fixture
def proxy(server):
    with flaky_proxy(server[0]) as proxy:
        yield proxy


@pytest.fixture
def closed_url():
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"
