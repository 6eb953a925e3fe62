"""Sensor types, the heat meter's working domain and the limit over it: shared with direct ΔT."""

from typing import Any

import numpy as np

from methods.curves.its90 import Array
from methods.frame.settings import Settings, require_rising, setting
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _

TYPES = {"pt385": (3.9083e-3, -5.775e-7), "p391": (3.9690e-3, -5.841e-7), "p391-94": (3.9692e-3, -5.829e-7)}
TYPE_LABELS = {
    "pt385": N_("Pt, W100 = 1.3850"),
    "p391": N_("П, W100 = 1.3910 (GOST 6651-2009)"),
    "p391-94": N_("П, W100 = 1.3910 (GOST 6651-94)"),
}
LIMITS = {"en1434": "EN 1434", "gost8591": N_("GOST R 8.591-2002")}
_CELSIUS = (0, 250)


class DomainSettings(Settings):
    """The sensors' type, and the temperatures at which a pair must keep its limit."""

    type: str = setting("pt385", N_("Nominal curve"), choices=TYPE_LABELS)
    r0_ohm: float = setting(100.0, N_("Nominal R0"), units.OHM, bounds=(1, 10_000))
    limit: str = setting("en1434", N_("Limit of the error"), choices=LIMITS)
    dt_min_k: float = setting(3.0, N_("Least ΔT"), units.KELVIN, bounds=(0.1, 100))
    dt_max_k: float = setting(95.0, N_("Greatest ΔT"), units.KELVIN, bounds=(0.1, 250))
    hot_min_c: float = setting(40.0, N_("Hot pipe, from"), units.CELSIUS, bounds=_CELSIUS)
    hot_max_c: float = setting(100.0, N_("Hot pipe, to"), units.CELSIUS, bounds=_CELSIUS)
    cold_min_c: float = setting(20.0, N_("Cold pipe, from"), units.CELSIUS, bounds=_CELSIUS)

    def check(self) -> None:
        require_rising(self, "dt_min_k", "dt_max_k")
        require_rising(self, "hot_min_c", "hot_max_c")
        if self.cold_min_c + self.dt_min_k > self.hot_max_c:
            raise InputError(_("The domain is empty: cold_min_c + dt_min_k is above hot_max_c"))

    def limit_k(self, dt_k: Any) -> Any:
        return 0.005 * dt_k + (0.03 * self.dt_min_k if self.limit == "en1434" else 0.1)

    def grid(self, steps: int) -> tuple[Array, Array]:
        """θ_hot and Δθ over the domain, every corner included."""
        lowest_c = max(self.hot_min_c, self.cold_min_c + self.dt_min_k)
        corner_c = min(max(self.cold_min_c + self.dt_max_k, lowest_c), self.hot_max_c)
        hot_c = np.unique([*np.linspace(lowest_c, self.hot_max_c, steps + 1), corner_c])
        widest_k = np.minimum(self.dt_max_k, hot_c - self.cold_min_c)
        # The limit grows with Δθ, so the usage changes fastest at small Δθ; the steps are finer there.
        dt_k = self.dt_min_k + (widest_k[:, None] - self.dt_min_k) * np.linspace(0, 1, steps + 1) ** 1.5
        return np.repeat(hot_c, steps + 1), dt_k.ravel()
