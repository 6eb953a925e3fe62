"""The simplest things that can stand behind a mock instrument."""

from instruments.roles import Overload


class Supply:
    max_v = 30.0

    def __init__(self, level_v=0.0):
        self.level_v = level_v
        self.history = []

    def output_v(self):
        return self.level_v

    def set_voltage(self, voltage_v, current_limit_a):
        self.level_v = voltage_v
        self.history.append((voltage_v, current_limit_a))

    def make_safe(self):
        self.level_v = 0.0
        self.history.append("off")


class Dial:
    """A meter, ohmmeter, readout, decade or thermostat that shows `value`. A text is an overload."""

    max_ohm = 1e6

    def __init__(self, value=0.0):
        self.value = value
        self.asked = None
        self.safe = False

    def read(self, *asked):
        self.asked = asked or self.asked
        if isinstance(self.value, str):
            raise Overload("out of range", self.value)
        return self.value

    def select_range(self, chosen):
        self.asked = chosen

    def set_resistance(self, value):
        self.value = value

    def set_temperature(self, value):
        self.value, self.safe = value, False

    def make_safe(self):
        self.safe = True
