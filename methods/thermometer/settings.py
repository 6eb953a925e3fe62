from typing import Any

from pydantic import model_validator

from methods.frame.examination import INSPECTION_OUTCOMES, noting_end_of_scale
from methods.frame.settings import GUIDED, ON_BENCH, STATED, setting
from methods.frame.verification import VerificationSettings
from methods.thermometer import tables
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _

SENSORS = {"platinum": N_("Platinum (ТСП)"), "rhfe": N_("Rhodium-iron (ТСРЖ)")}
RANGES = {
    "13.8-303": N_("13.8 to 303 K"),
    "13.8-373": N_("13.8 to 373 K"),
    "77-373": N_("77 to 373 K"),
    "1.5-303": N_("1.5 to 303 K"),
}
PURITY_POINTS = {
    "auto": N_("As suits the type"),
    "ga": N_("Gallium cell"),
    "hg": N_("Mercury cell"),
    "100": N_("Bath near 100 °C"),
}
_PLATINUM = {"only_if": {"sensor": "platinum"}}


class ThermometerSettings(VerificationSettings):
    """The settings of a thermometer's verification."""

    sensor: str = setting("platinum", N_("Sensor"), choices=SENSORS)
    range: str = setting("13.8-303", N_("Range"), choices=RANGES, **_PLATINUM)
    element: str = setting("wire", N_("Element"), choices={"wire": N_("Wire"), "film": N_("Film")})
    nominal_ohm: float = setting(25.0, N_("Nominal resistance"), units.OHM, bounds=(0.1, 2000), **GUIDED)
    current_ma: float | None = setting(
        None, N_("Measuring current"), units.MILLIAMPERE, bounds=(1e-3, 50), amendable=True
    )
    error_limit_mk: float | None = setting(
        None, N_("Permitted error, if below table 5"), units.MILLIKELVIN, bounds=(0.1, 100)
    )
    points_k: tuple[float, ...] = setting((), N_("The type's own points"), units.KELVIN, bounds=(1.2, 374))
    type_ub: float | None = setting(None, N_("The type's own u(b) for U(T)"), bounds=(0, 0.01), **_PLATINUM)
    purity_point: str = setting("auto", N_("Relative resistance in"), choices=PURITY_POINTS, **ON_BENCH, **_PLATINUM)
    second_current_ratio: float = setting(
        2**0.5, N_("Second current over the first"), bounds=(1.2, 3), only_if={"grade": 0}, **ON_BENCH
    )
    reverse_current: bool = setting(False, N_("The bridge does not reverse the current itself"), **ON_BENCH)
    channels: tuple[float, ...] = setting((), N_("Channels of the thermometers"), bounds=(0, 999), **ON_BENCH)
    systematic_mk: tuple[float, ...] = setting(
        (),
        N_("Systematic bounds not in the register"),
        units.MILLIKELVIN,
        group="bench",
        bounds=(0, 1e4),
        amendable=True,
    )
    inspection: str = setting("", N_("Inspection"), choices=INSPECTION_OUTCOMES, **STATED)
    inspection_note: str = setting("", N_("What was found"), **STATED)
    insulation_mohm: float | None = setting(
        None, N_("Insulation resistance"), units.MEGAOHM, bounds=(0, 1e9), may_be_above=True, **STATED
    )
    insulation_above_mohm: float | None = None  # equals `insulation_mohm` where that was only the end of the scale
    previous_rtpw_ohm: float | None = setting(
        None,
        N_("R at the TPW in the previous certificate"),
        units.OHM,
        group="paper",
        bounds=(1e-3, 1e5),
        amendable=True,
    )
    convert_ohm: tuple[float, ...] = setting((), N_("Resistances to convert"), group="hidden", bounds=(1e-9, 1e12))
    uncertainty_k: tuple[float, ...] = setting((), N_("Temperatures to give U at"), group="hidden", bounds=(0.1, 2000))
    equipment_bounds: tuple[tuple[float, float, float], ...] = ()  # each standard's error in mK, % and Ω
    equipment_roles: tuple[str, ...] = ()  # whose each of those is

    @model_validator(mode="before")
    @classmethod
    def _rhodium_iron_has_one_range(cls, given: dict[str, Any]) -> dict[str, Any]:
        return {"range": "1.5-303"} | given if given.get("sensor") == "rhfe" else given

    @model_validator(mode="before")
    @classmethod
    def _note_end_of_scale(cls, given: Any) -> Any:
        return noting_end_of_scale(given)

    def check(self) -> None:
        if (self.sensor == "rhfe") != (self.range == "1.5-303"):
            raise InputError(_("A {sensor} thermometer has no range {range}", sensor=self.sensor, range=self.range))
        if self.element == "film" and self.grade < 2:
            raise InputError(_("A film element is of grade 2 or 3 only, not grade {grade}", grade=self.grade))
        if self.sensor == "platinum":
            self._check_platinum()
        elif self.points_k and not tables.RHFE_POINT_COUNT[0] <= len(set(self.points_k)) <= tables.RHFE_POINT_COUNT[1]:
            raise InputError(
                _("points_k: rhodium-iron takes 45 to 60 points, not {count}", count=len(set(self.points_k)))
            )
        if self.error_limit_mk and self.error_limit_mk > tables.CONFIDENCE_MK[self.sensor][self.grade]:
            raise InputError(_("error_limit_mk may lower the limit of table 5, not raise it"))

    def _check_platinum(self) -> None:
        if self.element == "film" and self.range != "77-373":
            raise InputError(_("A platinum film element has the range 77-373 only, not {range}", range=self.range))
        if self.grade == 0 and self.range != "13.8-303":
            raise InputError(_("Platinum of grade 0 has the range 13.8-303 only, not {range}", range=self.range))
        point = self.measured_purity_point
        if f"w_{point}" not in tables.PLATINUM_W[self.element, self.grade] or (point == "100" and self.grade < 2):
            raise InputError(_("purity_point: “{point}” does not serve this element and grade", point=point))
        if any(t_k < self.range_k[0] or 272 < t_k < 274 for t_k in self.points_k):
            raise InputError(_("points_k: a further point must not lie below the range, or within 272 to 274 K"))

    @property
    def measured_purity_point(self) -> str:
        usual = "100" if self.element == "film" else "ga"
        return usual if self.purity_point == "auto" else self.purity_point

    @property
    def reverses_current(self) -> bool:
        return self.reverse_current

    @property
    def limit_mk(self) -> float:
        return self.error_limit_mk or tables.CONFIDENCE_MK[self.sensor][self.grade]

    def instability_limit_mk(self, key: str) -> float:
        return float(tables.INSTABILITY_MK[self.sensor][key][self.grade])

    @property
    def tightest_limit_mk(self) -> float:
        return min(self.limit_mk, *map(self.instability_limit_mk, tables.INSTABILITY_MK[self.sensor]))

    @property
    def slip_floor_mk(self) -> float:
        """A reading nearer than this to its fellows moves their mean by under a tenth of any limit."""
        return self.tightest_limit_mk / 2

    @property
    def reference_grade(self) -> int | None:
        """The coarsest that a reference may be of (11.6.5, 11.6.6). None: only the state primary standard serves."""
        if self.grade == 0 or (self.sensor, self.grade) == ("rhfe", 1):
            return None
        return min(self.grade - 1, 1) if self.range == "77-373" else self.grade - 1

    @property
    def range_k(self) -> tuple[float, float]:
        low, high = self.range.split("-")
        return float(low), float(high)

    @property
    def currents_ma(self) -> tuple[float, ...]:
        """For a guided run. Grade 0 takes a second current, to extrapolate to zero (11.1.1)."""
        first_ma = self.current_ma or 1.0
        return (first_ma, round(first_ma * self.second_current_ratio, 6)) if self.grade == 0 else (first_ma,)
