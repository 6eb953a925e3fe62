"""An instrument that expects exactly the given commands, in order."""

from collections import deque


class Transcript:
    """Each entry is a command, or a command and its reply."""

    def __init__(self, *entries, end=b"\r\n"):
        self.end = end
        self.left = deque((entry, None) if isinstance(entry, str) else entry for entry in entries)
        self.unexpected = []

    def answer(self, command):
        if self.left and self.left[0][0] == command:
            return self.left.popleft()[1]
        self.unexpected.append(command)
        return None
