import inspect
import os
import sys
import threading
from pathlib import Path
from typing import Annotated

import pytest
from hypothesis import settings

from clair_engine.options import Option
from clair_engine.value import operation
from clair_gui.app import startup_problem

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["PYTEST_QT_API"] = "pyside6"
pytest_plugins = [] if startup_problem() else ["pytestqt.plugin"]

settings.register_profile("clair", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("clair")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of public evaluation data that lies beside the checkout."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the evaluation data is not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def samples():
    return ROOT / "resources" / "samples"


@pytest.fixture
def clair_command():
    """Run `clair` with the given arguments; the result has exit_code, stdout and stderr."""
    from click.testing import CliRunner

    from clair_engine.cli import build

    return lambda *arguments, input=None: CliRunner().invoke(
        build(), list(map(str, arguments)), input, catch_exceptions=False
    )


@pytest.fixture
def serve():
    """Start a loopback HTTP server with the given handler class, and return its address."""
    from http.server import ThreadingHTTPServer

    servers = []

    def start(handler):
        server = ThreadingHTTPServer(("127.0.0.1", 0), handler)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        servers.append(server)
        return f"http://127.0.0.1:{server.server_port}"

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def change_function(monkeypatch):
    """Turns an operation into that of a later Clair, with one more option and perhaps other defaults."""

    def change(owner, name, **defaults):
        old = getattr(owner, name)
        rules = Annotated[str, Option("Rules", formerly="old")]
        parameters = [
            each.replace(default=defaults.get(each.name, each.default))
            for each in inspect.signature(old).parameters.values()
        ]
        added = inspect.Parameter("era", inspect.Parameter.KEYWORD_ONLY, default="new", annotation=rules)

        def later(*args, era="new", **kwargs):
            return old(*args, **defaults | kwargs)

        later.__qualname__, later.__doc__ = old.__qualname__, old.__doc__
        later.__signature__ = inspect.Signature([*parameters, added])
        monkeypatch.setattr(owner, name, operation(later))

    return change


_watching = []


def _audit(event, arguments):
    if _watching and event in ("open", "os.scandir", "os.listdir", "socket.connect", "subprocess.Popen"):
        _watching[-1].append(f"{event} {arguments!r}")


@pytest.fixture(scope="session")
def audit_hook():
    sys.addaudithook(_audit)  # which cannot be taken away again


@pytest.fixture
def audited(audit_hook):
    """A list that grows with each file opened, connection made and program started."""
    _watching.append([])
    yield _watching[-1]
    _watching.pop()
