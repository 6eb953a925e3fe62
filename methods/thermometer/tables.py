"""The standard's figures."""

from dataclasses import dataclass

AMBIENT_RANGES = {"ambient_c": (17.5, 22.5), "humidity_pct": (30.0, 80.0), "pressure_kpa": (91.3, 111.3)}  # 7.1
INSULATION_HUMIDITY_PCT = (45.0, 75.0)  # 10.2
INSULATION_MOHM = (150.0, 100.0, 100.0, 100.0)  # 10.2, by grade
WATER_CELL_MK = 0.4  # table 2
READINGS_PER_POINT = 5  # 11.6.7
REPEAT_WITHIN_K = 0.1  # 11.6.2, note
WANDER_SHARE = 0.2  # of the permitted error, 11.6.5
RHFE_POINT_COUNT = (45, 60)  # 11.7.2
RHFE_SPANS_K = {"linear": (0.0, 30.0), "log": (28.0, 400.0)}  # 12.2.1
RHFE_JOINT_K = 29.0
RHFE_DEGREES = range(9, 13)

# Table 3. Platinum: the least W_Ga, the greatest W_Hg and the least W_100, by element and grade.
PLATINUM_W = {
    ("wire", 0): {"w_ga": 1.11807, "w_hg": 0.844235, "w_100": 1.3925},
    ("wire", 1): {"w_ga": 1.11807, "w_hg": 0.844235, "w_100": 1.3925},
    ("wire", 2): {"w_ga": 1.11795, "w_hg": 0.844391, "w_100": 1.3921},
    ("wire", 3): {"w_ga": 1.11761, "w_100": 1.3825},
    ("film", 2): {"w_100": 1.391},
    ("film", 3): {"w_100": 1.385},
}
RHFE_W = ((0.072, 0.08), (0.072, 0.08), (0.07, 0.085), (0.07, 0.085))

# Table 4, by grade.
INSTABILITY_MK = {
    "platinum": {"13.8": (1, 3, 6, 10), "24.5": (1, 3, 5, 7), "77.3": (0.8, 2, 4, 6), "tpw": (0.8, 2, 4, 6)},
    "rhfe": {"4.2": (0.5, 2, 5, 20), "tpw": (1, 3, 10, 20)},
}
# Table 5, by grade: the upper figure of each span.
CONFIDENCE_MK = {"platinum": (2.0, 10.0, 50.0, 80.0), "rhfe": (2.0, 10.0, 50.0, 100.0)}


@dataclass(frozen=True)
class Window:
    """The temperatures that count as one point of the standard's table."""

    nominal_k: float
    half_width_k: float
    also_k: float | None = None  # a fixed point just outside, which counts as this one (11.6, note)

    def holds(self, t_k: float) -> bool:
        is_fixed_point = self.also_k is not None and abs(t_k - self.also_k) <= 0.05
        return abs(t_k - self.nominal_k) <= self.half_width_k + 1e-9 or is_fixed_point


AT_14 = Window(14, 0.2)
AT_24 = Window(24.5, 0.2)
AT_NITROGEN = Window(77.5, 0.5)
AT_303 = Window(303, 0.2)
AT_HELIUM = Window(4.2, 0.1)
AT_77 = Window(77, 0.5)

# 11.6.2, in the order of measuring.
PLATINUM_BELOW = (
    Window(83.8, 0.5),
    AT_14,
    Window(17, 0.2),
    Window(20, 0.2, also_k=20.27),
    AT_24,
    Window(54, 0.5),
    Window(234, 0.5),
)
PLATINUM_SECOND = (AT_14, Window(15, 0.2), AT_24, Window(35, 1))
