"""What was said to the instruments and what they answered."""

import threading
from collections import deque
from datetime import datetime

SENT = ">"
RECEIVED = "<"
NOTE = "!"
_LONGEST_ENTRY = 500


class TrafficLog:
    """The newest entries only, so that a run of days does not fill the memory."""

    def __init__(self, capacity: int = 20_000) -> None:
        self._entries: deque[tuple[datetime, str, str, str]] = deque(maxlen=capacity)
        self._lock = threading.Lock()

    def add(self, address: str, direction: str, raw: str) -> None:
        with self._lock:
            self._entries.append((datetime.now(), address, direction, raw[:_LONGEST_ENTRY]))

    def text(self) -> str:
        with self._lock:
            entries = list(self._entries)
        return "".join(
            f"{moment.isoformat(' ', 'milliseconds')}  {address}  {direction}  {visible(raw)}\n"
            for moment, address, direction, raw in entries
        )


def visible(raw: str) -> str:
    """Control characters as escapes, so that noise can be read and cannot break a line."""
    return "".join(letter if letter.isprintable() else f"\\x{ord(letter):02x}" for letter in raw)
