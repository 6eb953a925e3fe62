from contextlib import ExitStack, contextmanager

import pytest
import pyvisa

from instruments.visa.connections import VisaConnections
from instruments.visa.traffic import TrafficLog
from tests.mocks import HAS_PTY, Transcript, serve
from tests.mocks.server import without_waits


@pytest.fixture(autouse=True)
def no_broadcast(monkeypatch):
    monkeypatch.setattr(pyvisa.ResourceManager, "list_resources", lambda *_: pytest.fail("searched the network"))


@pytest.fixture
def traffic():
    return TrafficLog()


@pytest.fixture
def connections(traffic):
    connections = VisaConnections(traffic)
    yield connections
    connections.close()


@pytest.fixture(params=["tcp", pytest.param("pty", marks=pytest.mark.skipif(not HAS_PTY, reason="no pty here"))])
def pty(request):
    return request.param == "pty"


@pytest.fixture
def connect(connections):
    """Serve a mock and open a driver on it."""
    with ExitStack() as servers:

        def connect(instrument, key, kind, *, pty=False, timeout_s=2.0, **options):
            server = servers.enter_context(serve(instrument, pty=pty, timeout_s=timeout_s))
            return connections.open(key, server.address, kind, server.options | without_waits(key) | options), server

        yield connect
        connections.close()


@pytest.fixture
def transcript(connections):
    """A driver whose whole conversation, from opening to closing, must be the given one."""

    @contextmanager
    def transcript(key, kind, entries, *, pty=False, **options):
        script = Transcript(*entries)
        with serve(script, pty=pty, timeout_s=2.0) as server:
            yield connections.open(key, server.address, kind, server.options | options)
            connections.close()
        assert (script.unexpected, list(script.left)) == ([], [])

    return transcript
