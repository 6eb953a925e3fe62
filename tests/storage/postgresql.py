"""A PostgreSQL server of the tests' own, on loopback and in a temporary folder."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import uuid
from contextlib import contextmanager
from functools import partial
from pathlib import Path


def programs_folder():
    if found := shutil.which("initdb"):
        return Path(found).parent
    return next((each.parent for each in sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)), None)


class Server(str):
    """Its URL, without a database's name. `stop` and `start` work the server."""


@contextmanager
def running_server(programs):
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as free:
        port, data, as_user = free.getsockname()[1], Path(folder) / "data", {}
        if sys.platform != "win32" and os.geteuid() == 0:  # the server refuses to run as root
            shutil.chown(folder, "nobody")
            as_user = {"user": "nobody"}

        def call(program, *arguments):
            command = [programs / program, "-D", data, *arguments]
            subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, **as_user)

        call("initdb", "--no-sync", "--auth=trust", "--username=lab", "--encoding=UTF8", "--locale=C")
        with (data / "postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(f"listen_addresses='127.0.0.1'\nport={port}\nunix_socket_directories=''\nfsync=off\n")
        free.close()
        server = Server(f"postgresql://lab@127.0.0.1:{port}")
        server.start = partial(call, "pg_ctl", "--wait", "--log", Path(folder) / "log", "start")
        server.stop = partial(call, "pg_ctl", "--wait", "--mode=fast", "stop")
        server.start()
        try:
            yield server
        finally:
            call("pg_ctl", "--wait", "--mode=immediate", "stop")


@contextmanager
def empty_database(server):
    """Yields its URL."""
    import psycopg

    def execute(statement):
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(statement)

    name = f"lab_{uuid.uuid4().hex}"
    execute(f"CREATE DATABASE {name}")
    try:
        yield f"{server}/{name}"
    finally:
        execute(f"DROP DATABASE {name} WITH (FORCE)")
