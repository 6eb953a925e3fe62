"""What baths and temperature controllers share."""

from abc import ABC, abstractmethod

from instruments.roles import InstrumentError
from instruments.visa.driver import Driver
from instruments.visa.link import Link
from instruments.visa.options import Settings
from instruments.visa.replies import matches_setting
from resources.errors import InputError
from resources.i18n import _


class ThermostatDriver(Driver, ABC):
    """What all chambers, baths and controllers share."""

    def __init__(self, link: Link, settings: Settings, range_k: tuple[float, float] | None = None) -> None:
        super().__init__(link, settings)
        self.range_k = range_k or (settings.number("min_k"), settings.number("max_k"))
        if self.range_k[0] >= self.range_k[1]:
            raise InputError(_("{title}: min_k must be below max_k", title=settings.title))

    @abstractmethod
    def _read_k(self) -> float: ...

    @abstractmethod
    def _set_k(self, temperature_k: float) -> None: ...

    @abstractmethod
    def make_safe(self) -> None: ...

    def read(self) -> float:
        return self.link.run(self._read_k)

    def set_temperature(self, temperature_k: float) -> None:
        self.require_within(temperature_k, *self.range_k, _("K"))
        self.link.run(lambda: self._set_k(temperature_k))

    def require_set_point(self, reported: str, sent: float) -> None:
        if not matches_setting(reported, sent):
            raise self.link.refusal(_("set point {reported} instead of {sent}", reported=reported, sent=float(sent)))

    def wrong_control_input(self) -> InstrumentError:
        return self.link.wrong_panel(
            _(
                "The heater is not controlled by input {channel}. Choose that input, or change the option channel.",
                channel=self.settings["channel"],
            )
        )

    def not_in_kelvins(self) -> InstrumentError:
        return self.link.wrong_panel(_("Set the unit of input {channel} to kelvins.", channel=self.settings["channel"]))

    def require_running(self, running: bool) -> None:
        if not running:
            raise self.link.refusal(_("temperature control is off"))
