"""Serves one mock instrument to real pyvisa."""

import os
import re
import select
import socket
import threading
from contextlib import suppress

from instruments.visa.models import MODELS
from tests.mocks.faults import Faults

HAS_PTY = hasattr(os, "openpty")
_POLL_S = 0.01
# One simulated bench stands behind several servers, and it is not made for threads.
BENCH_LOCK = threading.RLock()


class Server:
    """`address` and `options` go to `VisaConnections.open`. `commands` lists all that was received."""

    def __init__(self, instrument, faults, pty, timeout_s):
        self.instrument = instrument
        self.faults = faults or Faults()
        self.commands = []
        self.connections = 0
        self.options = {"timeout_s": str(timeout_s), "gap_s": "0"}
        self._late_s = 1.5 * timeout_s
        self._stop = threading.Event()
        self._failure = None
        if pty:
            import tty

            self._master, self._slave = os.openpty()
            tty.setraw(self._slave)
            self.address = f"ASRL{os.ttyname(self._slave)}::INSTR"
            # A pseudo-terminal refuses parity and short bytes.
            self.options |= {"data_bits": "8", "parity": "none", "flow": "none"}
        else:
            self._listener = socket.create_server(("127.0.0.1", 0))
            self.address = f"TCPIP0::127.0.0.1::{self._listener.getsockname()[1]}::SOCKET"
        self._thread = threading.Thread(target=self._run, args=(self._on_pty if pty else self._on_tcp,), daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        self.close()

    def close(self):
        """Obey what has already been sent, then stop. An error in the mock or its backing is raised here."""
        self._stop.set()
        self._thread.join()
        failure, self._failure = self._failure, None
        if failure:
            raise failure

    def _run(self, loop):
        try:
            loop()
        except Exception as error:
            self._failure = error

    def _readable(self, source):
        while True:
            stopping = self._stop.is_set()
            if select.select([source], [], [], 0 if stopping else _POLL_S)[0]:
                return True
            if stopping:
                return False

    def _on_pty(self):
        try:
            while self._talk(self._master, lambda: os.read(self._master, 4096), lambda b: os.write(self._master, b)):
                pass
        finally:
            os.close(self._master)
            os.close(self._slave)

    def _on_tcp(self):
        with self._listener:
            while self._readable(self._listener):
                with self._listener.accept()[0] as connection:
                    self.connections += 1
                    self._on_connection(connection)

    def _on_connection(self, connection):
        def receive():
            with suppress(OSError):
                data = connection.recv(4096)
                if hasattr(socket, "TCP_QUICKACK"):
                    # Else a command with no reply holds the next one back for 40 ms.
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
                return data
            return b""

        def send(data):
            with suppress(OSError):
                connection.sendall(data)

        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._talk(connection, receive, send)

    def _talk(self, source, receive, send):
        """Answer until the other side leaves. True if it was we who hung up."""
        rest = b""
        while self._readable(source) and (data := receive()):
            *lines, rest = re.split(rb"[\r\n]", rest + data)
            for command in (line.decode("latin-1") for line in lines if line):
                self.commands.append(command)
                with BENCH_LOCK:
                    reply = self.instrument.answer(command)
                if reply is None:
                    continue
                if (parts := self.faults.apply(reply.encode("latin-1"), self.instrument.end)) is None:
                    return True
                send(parts[0])
                if parts[1]:
                    self._stop.wait(self.faults.late_s or self._late_s)
                    send(parts[1])
        return False


def without_waits(driver):
    """Options that spare a driver the wait for a new reading, which a mock has at once."""
    return {option.name: "0" for option in MODELS[driver].options if option.name == "interval_s"}


def serve(instrument, faults=None, *, pty=False, timeout_s=1.0):
    """Start serving. `instrument` needs `answer(command) -> str | None` and its terminator, `end`."""
    return Server(instrument, faults, pty, timeout_s)
