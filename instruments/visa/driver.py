"""What every driver starts from."""

from collections.abc import Callable

from instruments.roles import InstrumentError
from instruments.visa.link import Dialect, Link
from instruments.visa.options import Settings
from resources.i18n import _

Connect = Callable[[Dialect], Link]


class Driver:
    """One instrument in one role, on a link."""

    by_hand = False

    def __init__(self, link: Link, settings: Settings) -> None:
        self.link = link
        self.settings = settings

    def identity(self) -> str:
        return self.link.identity or self.settings.title

    def await_fresh_reading(self) -> None:
        """An instrument that measures by itself repeats its last result, and repeats would shrink the scatter."""
        if "interval_s" in self.settings:
            self.link.wait(self.settings.number("interval_s"))

    def require_within(self, value: float, low: float, high: float, unit: str) -> None:
        """Some instruments drop the digits that do not fit, without a word."""
        if not low <= value <= high:
            raise InstrumentError(
                _(
                    "{name} cannot be set to {value} {unit}: its range is {low} to {high} {unit}",
                    name=self.link.name,
                    value=float(value),
                    low=float(low),
                    high=float(high),
                    unit=unit,
                )
            )
