"""A link to the tests' own server that can be frozen or dropped. It listens, and connects, on loopback only."""

import socket
import threading
from contextlib import suppress

from sqlalchemy import make_url


class Proxy:
    """`url` is the database's, by way of the proxy."""

    def __init__(self, database):
        url = make_url(database)
        self._server_port = url.port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._listener.settimeout(0.05)
        self.url = url.set(port=self._listener.getsockname()[1]).render_as_string(hide_password=False)
        self._ends = []
        self._flowing = threading.Event()
        self._flowing.set()
        self._is_refusing = self._is_closed = False
        self._frozen_for_good = []
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_exception):
        self._is_closed = True
        self.drop()
        for gate in (self._flowing, *self._frozen_for_good):
            gate.set()

    def freeze(self):
        """Nothing passes, and neither side is told."""
        self._flowing.clear()

    def drop(self):
        """Every connection is broken, and so is each new one."""
        self._is_refusing = True
        while self._ends:
            _shut(self._ends.pop())

    def mend(self):
        self._is_refusing = False
        self._flowing.set()

    def mend_for_new_connections(self):
        """As after a router's restart: the old ones stay frozen, and the server goes on holding their locks."""
        self._frozen_for_good.append(self._flowing)
        self._flowing = threading.Event()
        self.mend()

    def _accept(self):
        with self._listener:
            while not self._is_closed:
                with suppress(TimeoutError):
                    self._join(self._listener.accept()[0])

    def _join(self, near):
        try:
            if self._is_refusing:
                raise ConnectionRefusedError
            far = socket.create_connection(("127.0.0.1", self._server_port))
        except OSError:
            near.close()
            return
        self._ends += [near, far]
        for source, target in ((near, far), (far, near)):
            source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            threading.Thread(target=_carry, args=(source, target, self._flowing), daemon=True).start()


def _carry(source, target, flowing):
    with source:
        with suppress(OSError):
            while data := source.recv(65536):
                flowing.wait()
                target.sendall(data)
        flowing.wait()
        _shut(target)


def _shut(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
