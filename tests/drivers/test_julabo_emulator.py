"""The Julabo driver against an emulator written by others: the package `julabo`, served by `sinstruments`."""

import json
import subprocess
import sys
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

from instruments.roles import InstrumentError, Kind

pytestmark = pytest.mark.skipif(
    sys.platform == "win32" or not (find_spec("julabo") and find_spec("sinstruments")),
    reason="the emulator is not installed",
)

# A process of its own, since it runs on gevent. It listens on loopback only, and its debugging console stays off.
SERVE = """
import json, sys
from sinstruments.simulator import Server
device = {"name": "bath", "package": "julabo.simulator", "transports": [{"type": "tcp", "url": ["127.0.0.1", 0]}]}
transport = Server([device | json.loads(sys.argv[1])]).devices["bath"].transports[0]
transport.start()
print(*transport.address, flush=True)
transport.serve_forever()
"""


@contextmanager
def emulated(connections, model, **panel):
    command = [sys.executable, "-c", SERVE, json.dumps({"class": model, **panel})]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="ascii") as process:
        try:
            host, port = process.stdout.readline().split()
            assert host == "127.0.0.1"
            yield connections.open("julabo", f"TCPIP::{host}::{port}::SOCKET", Kind.THERMOSTAT, {"gap_s": "0"})
        finally:
            connections.close()
            process.kill()


def told(bath, *queries):
    return [bath.link.run(lambda query=query: bath.link.ask(query, ".+")[0]) for query in queries]


@pytest.mark.parametrize(("model", "panel"), [("JulaboCF", {}), ("JulaboHL", {"MODE_01": "2"}), ("JulaboMS", {})])
def test_it_is_set_started_read_and_stopped(connections, model, panel):
    with emulated(connections, model, **panel) as bath:
        assert bath.identity().startswith("JULABO")
        bath.set_temperature(328.65)
        assert told(bath, "IN_SP_00", "IN_MODE_01", "STATUS") == ["55.50", "0", "03 REMOTE START"]
        assert bath.read() == pytest.approx(273.15 + 29.45)
        bath.make_safe()
        assert told(bath, "STATUS") == ["02 REMOTE STOP"]


@pytest.mark.parametrize(("panel", "words"), [({"SP_06": "1"}, "°C"), ({"MODE_04": "1"}, "external probe")])
def test_it_stays_off_with_a_wrong_panel(connections, panel, words):
    with emulated(connections, "JulaboCF", **panel) as bath:
        with pytest.raises(InstrumentError, match=words):
            bath.set_temperature(328.65)
        assert told(bath, "IN_SP_00", "IN_MODE_05") == ["30", "0"]
