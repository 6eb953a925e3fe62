"""A mock Prologix adapter with mock instruments on its bus."""

import re


class Prologix:
    """It starts as another program may have left it: reading after every write, at another address."""

    end = b""

    def __init__(self, instruments):
        self.instruments = instruments
        self.settings = {"mode": "0", "auto": "1", "addr": "30"}
        self.waiting = {}  # each instrument's unread reply
        self.busy_reads = 0  # that many of the coming reads end before the instrument has its reply
        self.local = []

    def answer(self, line):
        address = int(self.settings["addr"])
        if not line.startswith("++"):
            assert (self.settings["mode"], self.settings["auto"]) == ("1", "0")
            # It drops every plus sign that is not escaped.
            command = re.sub(r"\x1b(.)|\+", lambda found: found[1] or "", line)
            if (instrument := self.instruments.get(address)) and (reply := instrument.answer(command)):
                self.waiting[address] = reply + instrument.end.decode("ascii")
            return None
        name, _space, value = line[2:].partition(" ")
        if name == "read" and self.busy_reads:
            self.busy_reads -= 1
        elif name == "read":
            return self.waiting.pop(address, None)
        elif name == "clr":
            self.waiting.pop(address, None)
        elif name == "loc":
            self.local.append(address)
        else:
            self.settings[name] = value
        return None
