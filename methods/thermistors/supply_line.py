"""How much of the source's voltage reaches the bridge, learnt from the tries so far.

source = gain·U_bridge + line·I − offset, where I is the thermistor's current. A resistor in the supply's line gives
the second term, and raises the first by the current of the ratio arms.
"""

from dataclasses import dataclass, field

import numpy as np

OFFSET_V = 0.005  # the most that a source is taken to add to its setting
READING_SHARE = 0.001


@dataclass
class SupplyLine:
    """The way from the source to the bridge. In doubt it is taken to lose less, which keeps the power low."""

    gain: float = 1.0
    line_ohm: float = 0.0
    offset_v: float = OFFSET_V
    tries: list[tuple[float, float, float]] = field(default_factory=list)  # the source, the bridge, the current

    def observe(self, source_v: float, bridge_v: float, current_a: float) -> None:
        self.tries.append((source_v, bridge_v, current_a))
        sources_v, bridges_v, currents_a = np.array(self.tries).T
        slopes = np.column_stack([bridges_v, currents_a, -np.ones_like(bridges_v)])
        weights = (READING_SHARE * sources_v + 1e-4) ** -2
        prior_information = np.diag(np.array([1.0, 1e3, OFFSET_V / 2]) ** -2)
        covariance = np.linalg.inv(prior_information + slopes.T @ (weights[:, None] * slopes))
        _excess, line_ohm, offset_v = covariance @ slopes.T @ (weights * (sources_v - bridges_v))
        self.line_ohm = max(float(line_ohm - 2 * covariance[1, 1] ** 0.5), 0.0)
        self.offset_v = float(np.clip(offset_v, -OFFSET_V, OFFSET_V))
        # The latest try is met exactly.
        self.gain = max((source_v + self.offset_v - self.line_ohm * current_a) / bridge_v, 0.5)

    def source_v(self, current_a: float, branch_ohm: float) -> float:
        """The setting that drives this current through the comparison arm and the thermistor's."""
        return current_a * (self.gain * branch_ohm + self.line_ohm) - self.offset_v

    @property
    def inner_ohm(self) -> float:
        """The line's resistance as the bridge sees it."""
        return self.line_ohm / self.gain
