"""Waiting for the chamber, and reading it beside the bridge."""

from dataclasses import dataclass
from functools import partial

from instruments.roles import Kind
from methods.frame.live import Gauge
from methods.frame.method import Role
from methods.frame.ready import Allowance, Ready, wait_until_ready
from methods.frame.session import ConditionNotMet, Session
from methods.thermistors.settings import ThermistorSettings
from resources import units
from resources.i18n import N_, _, text

CHAMBER = Role("chamber", Kind.THERMOSTAT, N_("Chamber"))
CYCLE_RMS = 0.35  # of its span
HOLDER_SHARE = 0.35  # of a bead's rise, that a slow holder is taken to account for at the most
STILL_SHARE = 0.01  # of the allowance: a slow cycle is nearly still at its turning points


@dataclass(frozen=True)
class Chamber:
    """A chamber that keeps its tolerance, with the mean and the cycle that the wait saw."""

    session: Session
    settings: ThermistorSettings
    mean_k: float
    span_k: float = 0.0
    period_s: float | None = None
    soaked_s: float = 0.0  # how long the part has been in it
    holder_share: float = HOLDER_SHARE  # the most that the earlier parts of the lot leave possible

    @property
    def by_hand(self) -> bool:
        return self.session.thermostat(CHAMBER.name).by_hand

    @property
    def unaveraged_k(self) -> float:
        """The standard deviation of the bead's surroundings about a single reading."""
        return CYCLE_RMS * (self.settings.chamber_tolerance_k if self.by_hand else self.span_k)

    def read_k(self) -> float:
        """The technician is not asked again for a chamber that is read by hand."""
        return self.mean_k if self.by_hand else self.session.thermostat(CHAMBER.name).read()

    def confirm(self, mean_k: float) -> None:
        """Before a null is recorded: a chamber that has wandered off spoils it."""
        settings = self.settings
        if abs(mean_k - settings.chamber_k) > settings.chamber_tolerance_k + 1e-9:
            raise ConditionNotMet(
                _(
                    "The chamber is at {found:.2f} °C, and the method needs {wanted:g} ± {tolerance:g} °C",
                    found=mean_k - units.ZERO_CELSIUS_K,
                    wanted=settings.chamber_c,
                    tolerance=settings.chamber_tolerance_k,
                )
            )


def hold_chamber(session: Session, settings: ThermistorSettings, serial: str) -> Chamber:
    began_s = session.clock.now_s()
    thermostat = session.thermostat(CHAMBER.name)
    tolerance_k = settings.chamber_tolerance_k
    band_c = (settings.chamber_c - tolerance_k, settings.chamber_c + tolerance_k)
    session.live.watch(Gauge(text("Chamber temperature"), units.CELSIUS, band_c))
    session.arrange("chamber", settings.chamber_k, partial(thermostat.set_temperature, settings.chamber_k))

    def read_c() -> float:
        session.plot(found_c := thermostat.read() - units.ZERO_CELSIUS_K)
        return found_c

    if thermostat.by_hand:
        ready = Ready(read_c())
    else:
        allowance = Allowance(
            span_k=2 * tolerance_k,
            window_s=60,
            target=settings.chamber_c,
            tolerance_k=tolerance_k,
            unit=units.CELSIUS,
            still_share=STILL_SHARE,
            deadline_s=7200,
        )
        ready = wait_until_ready(session, read_c, allowance, text("chamber"))
    soaked_s = session.clock.now_s() - began_s + 60 * settings.soak_min
    holder_share = session.memory.get("holder_share", HOLDER_SHARE)
    chamber = Chamber(
        session, settings, ready.mean + units.ZERO_CELSIUS_K, ready.span_k, ready.period_s, soaked_s, holder_share
    )
    chamber.confirm(chamber.mean_k)
    session.wait(60 * settings.soak_min, text("The thermistor takes the chamber's temperature"))
    session.state(serial=serial, chamber_read_c=round(ready.mean, 4))
    return chamber
