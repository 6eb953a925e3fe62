"""A connection to PostgreSQL that gives up on a silent server. A frozen link raises no error by itself."""

import selectors
import threading
import time
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import Any

import psycopg
from psycopg.abc import RV, PQGen
from psycopg.waiting import Ready
from sqlalchemy import Engine, event

from resources.i18n import _
from storage.patience import LOOK_INTERVAL_S, present_patience, waiting_with

PING_S = 3.0


def _keep_waiting(since_s: float) -> None:
    patience = present_patience()
    waited_s = time.monotonic() - since_s
    if waited_s > patience.silence_s:
        raise psycopg.OperationalError(_("the server has not answered for {seconds:.0f} s", seconds=waited_s))
    if patience.meanwhile:
        patience.meanwhile(waited_s)


class _TimedConnection(psycopg.Connection[Any]):
    def wait(self, gen: PQGen[RV], *options: Any, **named_options: Any) -> RV:
        """Every exchange of psycopg passes through here. The generator yields what it needs of the socket."""
        try:
            needed = next(gen)
            while True:
                needed = gen.send(self._await_socket(needed))
        except StopIteration as finished:
            outcome: RV = finished.value
            return outcome

    def _await_socket(self, needed: int) -> Ready:
        since_s = time.monotonic()
        try:
            with selectors.DefaultSelector() as selector:
                selector.register(self.pgconn.socket, needed)
                while not (ready := selector.select(LOOK_INTERVAL_S)):
                    _keep_waiting(since_s)
        except BaseException:
            self.pgconn.finish()  # half an exchange cannot be gone on with
            raise
        return Ready(ready[0][1])


def _connect(*arguments: Any, **options: Any) -> psycopg.Connection[Any]:
    """On a thread of its own, because looking a name up cannot be interrupted."""
    opened = Future[psycopg.Connection[Any]]()

    def open_connection() -> None:
        try:
            opened.set_result(_TimedConnection.connect(*arguments, **options))
        except Exception as error:
            opened.set_exception(error)

    since_s = time.monotonic()
    threading.Thread(target=open_connection, name="connecting", daemon=True).start()
    try:
        while not wait([opened], LOOK_INTERVAL_S).done:
            _keep_waiting(since_s)
    except BaseException:
        opened.add_done_callback(lambda late: None if late.exception() else late.result().close())
        raise
    return opened.result()


def add_deadlines(engine: Engine) -> None:
    ping = engine.dialect.do_ping

    def ping_briefly(connection: Any) -> bool:
        """A pooled connection that is slow to say so little is replaced, and so are the others."""
        with waiting_with(replace(present_patience(), silence_s=PING_S)):
            return ping(connection)

    vars(engine.dialect)["do_ping"] = ping_briefly
    event.listen(engine, "do_connect", lambda dialect, record, given, named: _connect(*given, **named))
