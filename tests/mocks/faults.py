"""What can happen to a reply on its way."""

import random
from enum import StrEnum


class Fault(StrEnum):
    LATE = "late"
    SPLIT = "split"  # the head at once, the tail after the time-out
    HEAD_LOST = "head lost"
    TAIL_LOST = "tail lost"  # the terminator still arrives
    END_LOST = "end lost"  # the tail and the terminator
    GLUED = "glued"  # the previous reply again, with this one straight after it
    SILENCE = "silence"
    GARBAGE = "garbage"
    DROP = "drop"  # a pseudo-terminal cannot hang up, so there it is a silence


ALL_FAULTS = tuple(Fault)
_NOISE = bytes(range(0x80, 0x100)) + b"\x00\x07~|"


class Faults:
    """Faults at a seeded `rate`, or `at` given replies (the first is 1). `injected` lists those that struck."""

    def __init__(self, rate=0.0, seed=0, kinds=ALL_FAULTS, at=None, late_s=None):
        self.rate = rate
        self.kinds = kinds
        self.at = dict(at or {})
        self.late_s = late_s  # by default, half as long again as the server's `timeout_s`
        self.replies = 0
        self.injected = []
        self._random = random.Random(seed)
        self._previous = b""

    def next(self, *faults):
        """Strike the coming replies, in order. None lets one through."""
        self.at.update(enumerate(faults, self.replies + 1))

    def apply(self, reply, end):
        """The bytes to send at once and those to send late, or None to hang up."""
        self.replies += 1
        fault = self.at.get(self.replies)
        if fault is None and self._random.random() < self.rate:
            fault = self._random.choice(self.kinds)
        previous, self._previous = self._previous, reply
        if fault is None:
            return reply + end, b""
        self.injected.append((self.replies, fault))
        cut = self._random.randint(1, max(len(reply) - 1, 1))
        head, tail = reply[:cut], reply[cut:]
        return {
            Fault.LATE: (b"", reply + end),
            Fault.SPLIT: (head, tail + end),
            Fault.HEAD_LOST: (tail + end, b""),
            Fault.TAIL_LOST: (head + end, b""),
            Fault.END_LOST: (head, b""),
            Fault.GLUED: (previous + reply + end, b""),
            Fault.SILENCE: (b"", b""),
            Fault.GARBAGE: (head + bytes(self._random.choices(_NOISE, k=3)) + tail + end, b""),
            Fault.DROP: None,
        }[fault]
