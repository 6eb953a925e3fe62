from collections.abc import Iterable

from pydantic import Field

from methods.frame.settings import GUIDED, ON_BENCH, setting
from methods.pairing.domain import DomainSettings
from resources import units
from resources.errors import InputError
from resources.i18n import N_, Text, _, text

CALIBRATIONS = {
    1: N_("1: three points"),
    2: N_("2: two points, the type's B"),
    3: N_("3: two points, the batch's B"),
    4: N_("4: one point near 100 °C"),
}
USUAL_BATHS_C = {1: (0.0, 60.0, 100.0), 2: (0.0, 100.0), 3: (0.0, 100.0), 4: (100.0,)}
DISTINCT_BATHS_K = 5.0
NEAR_ZERO_C = 10.0
WARM_C = 50.0
BATH_WINDOW_K = 1.0
BATH_SPAN_K = 0.04  # no standard fixes it: four times the swing of a good bath
BATH_WATCH_S = 180.0  # the time over which a bath must keep that span
BATH_MOVED_K = 1.5 * BATH_SPAN_K  # single readings may stray a little from the span that the wait saw
DEVIATION_LABEL = N_("A sensor's departure from the nominal curve, at most")
DEVIATION_BOUNDS_K = (0.01, 10)
USUAL_DEVIATION_K = 2.0


class CalibrationSettings(DomainSettings):
    """How sensors are calibrated in baths, and how a pair of them is judged."""

    calibration: int = setting(1, N_("Calibration method"), choices=CALIBRATIONS)
    batch_b: float | None = setting(None, N_("The batch's B"), bounds=(-1e-6, -2e-7), only_if={"calibration": 3})
    r0_spread_pct: float | None = setting(
        None, N_("Spread of R0 in the batch, ±"), units.PERCENT, bounds=(0, 1), only_if={"calibration": 4}
    )
    b_spread_pct: float | None = setting(None, N_("Spread of B (methods 2 to 4), ±"), units.PERCENT, bounds=(0, 50))
    self_heating_mk: float | None = setting(None, N_("Self-heating, at most"), units.MILLIKELVIN, bounds=(0, 1000))
    guard: float = setting(1.0, N_("Share of the limit that a pair may use"), bounds=(0.001, 1))
    deviation_k: float | None = setting(None, DEVIATION_LABEL, units.KELVIN, group="hidden", bounds=DEVIATION_BOUNDS_K)
    baths_c: tuple[float, ...] = setting(
        (), N_("Baths, if not the usual ones"), units.CELSIUS, bounds=(-200, 250), **ON_BENCH
    )
    current_ma: float = setting(1.0, N_("Measuring current"), units.MILLIAMPERE, bounds=(1e-3, 10), **ON_BENCH)
    channels: tuple[float, ...] = setting((), N_("Channels for the sensors"), bounds=(0, 999), **ON_BENCH)
    equipment_bounds: dict[str, float] = Field(default_factory=dict)  # the register's, as `budget.equip` names them

    def check(self) -> None:
        super().check()
        if count_baths(self.measured_baths_c) < max(len(self.measured_baths_c), self.points_needed):
            raise InputError(
                _("baths_c: this method needs {count} baths, each 5 K or more from the next", count=self.points_needed)
            )
        if self.calibration == 4 and max(self.measured_baths_c) < WARM_C + 1:
            raise InputError(_("Method 4 needs a point near 100 °C."))

    @property
    def problems(self) -> list[Text]:
        """What a real batch cannot do without, though the simulated bench has a default for it."""
        if self.calibration == 3 and self.batch_b is None:
            return [text("Calibration method 3 needs batch_b, the batch's B")]
        return []

    @property
    def points_needed(self) -> int:
        return len(USUAL_BATHS_C[self.calibration])

    @property
    def measured_baths_c(self) -> tuple[float, ...]:
        return self.baths_c or USUAL_BATHS_C[self.calibration]


class PairingSettings(CalibrationSettings):
    """The settings of a pairing."""

    count: int = setting(1, N_("Sensors in the batch, counted up"), group="part", bounds=(1, 5000), **GUIDED)
    fixed_pair: tuple[str, ...] = ()  # hot and cold, where a spare joins a survivor that cannot change its pipe
    shares_reference: bool = True  # False for two sensors of different runs, in which the reference erred differently

    @property
    def part_count(self) -> int:
        return self.count


def distinct_baths_c(t_c: Iterable[float]) -> list[float]:
    """One temperature for each bath, rising."""
    baths_c: list[float] = []
    for each_c in sorted(t_c):
        if not baths_c or each_c - baths_c[-1] >= DISTINCT_BATHS_K:
            baths_c.append(each_c)
    return baths_c


def count_baths(t_c: Iterable[float]) -> int:
    return len(distinct_baths_c(t_c))
