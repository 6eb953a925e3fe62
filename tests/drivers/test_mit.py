import socket
import threading
import time
from contextlib import suppress

import pytest

from instruments.roles import InstrumentError, Kind, NoReply, Overload


class Talker:
    """Sends `text` over and over, as a МИТ 8 behind a serial-to-Ethernet converter does."""

    def __init__(self):
        self.text = b""
        self.done = threading.Event()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.listener.settimeout(0.01)
        self.address = f"TCPIP::127.0.0.1::{self.listener.getsockname()[1]}::SOCKET"

    def run(self):
        while not self.done.is_set():
            with suppress(OSError), self.listener.accept()[0] as connection:
                while not self.done.wait(0.02):
                    connection.sendall(self.text)


@pytest.fixture
def talker():
    talker = Talker()
    thread = threading.Thread(target=talker.run)
    thread.start()
    yield talker
    talker.done.set()
    thread.join()
    talker.listener.close()


def thermometer(connections, talker, text):
    talker.text = text
    return connections.open(
        "mit-8", talker.address, Kind.THERMOMETER, {"channel": "2", "timeout_s": "0.5", "wait_s": "0.5"}
    )


def test_cut_records_and_old_ones_are_passed_over(connections, talker):
    meter = thermometer(connections, talker, b"1:2.534000E+01B 2:2.61 2000E+01B 2:2.62:9.000000E+01B 2:2.612000E+01B ")
    assert meter.read() == pytest.approx(299.27)
    time.sleep(0.1)
    talker.text = b"1:2.534000E+01B 2:-1.500000E+01B "
    time.sleep(0.1)
    assert meter.read() == pytest.approx(258.15)


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (b"2:-1.000000E+06B ", Overload, "out of range"),
        (b"2:1.000000E+02A ", InstrumentError, "Set that channel"),
        (b"1:2.534000E+01B ", NoReply, "channel 2"),
        (b"\xfe\x80 ", InstrumentError, "speed"),
        (b"", NoReply, "sends nothing"),
    ],
)
def test_what_is_not_a_temperature_raises(connections, talker, text, error, words):
    with pytest.raises(error, match=words):
        thermometer(connections, talker, text).read()
