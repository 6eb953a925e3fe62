"""What bridges and multimeters share as readouts of resistance thermometers."""

from abc import ABC, abstractmethod

from instruments.roles import InstrumentError, Probe
from instruments.visa.driver import Driver
from instruments.visa.models import MODELS
from resources.i18n import _


def same_current(asked_ma: float, own_ma: float) -> bool:
    return abs(asked_ma - own_ma) <= 0.01 * own_ma


class ReadoutDriver(Driver, ABC):
    """What all thermometry bridges share."""

    @property
    def cancels_emf(self) -> bool:
        return MODELS[self.settings.key].cancels_emf(self.settings)

    @abstractmethod
    def can_drive(self, probe: Probe, current_ma: float) -> bool: ...

    @abstractmethod
    def _read_ohm(self, probe: Probe, current_ma: float) -> float: ...

    def read(self, probe: Probe, current_ma: float) -> float:
        if not self.can_drive(probe, current_ma):
            raise InstrumentError(
                _(
                    "{name} cannot measure up to {max_ohm} Ω at {current_ma} mA on channel {channel}",
                    name=self.link.name,
                    max_ohm=float(probe.max_ohm),
                    current_ma=float(current_ma),
                    channel=probe.channel,
                )
            )
        return self.link.run(lambda: self._read_ohm(probe, current_ma))
