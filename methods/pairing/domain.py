"""Sensor types, the heat meter's working domain and the limit over it: shared with direct ΔT."""

from typing import Any

import numpy as np

from methods.curves.callendar import TYPES, Coefficients
from methods.curves.its90 import Array
from methods.frame.settings import Settings, require_rising, setting
from resources import units
from resources.errors import InputError
from resources.i18n import N_, _

TYPE_LABELS = {
    "pt385": N_("Pt, W100 = 1.3850"),
    "p391": N_("П, W100 = 1.3910 (GOST 6651-2009)"),
    "p391-94": N_("П, W100 = 1.3910 (GOST 6651-94)"),
}
LIMITS = {"en1434": "EN 1434", "gost8591": N_("GOST R 8.591-2002"), "own": N_("The type's own, a + b·ΔT")}
_OWN_LIMIT = {"only_if": {"limit": "own"}}
_CELSIUS = (0, 250)


class DomainSettings(Settings):
    """The sensors' type, and the temperatures at which a pair must keep its limit."""

    type: str = setting("pt385", N_("Nominal curve"), choices=TYPE_LABELS)
    r0_ohm: float = setting(100.0, N_("Nominal R0"), units.OHM, bounds=(1, 10_000))
    limit: str = setting("en1434", N_("Limit of the error"), choices=LIMITS)
    limit_a_k: float | None = setting(None, N_("The limit's a"), units.KELVIN, bounds=(1e-3, 5), **_OWN_LIMIT)
    limit_b: float | None = setting(None, N_("The limit's b"), bounds=(0, 0.05), **_OWN_LIMIT)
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
        if len({self.limit == "own", self.limit_a_k is not None, self.limit_b is not None}) > 1:
            raise InputError(_("The type's own limit needs all three of limit=own, limit_a_k and limit_b"))

    @property
    def nominal(self) -> Coefficients:
        return TYPES[self.type]

    @property
    def limit_terms(self) -> tuple[float, float]:
        """The limit is a + b·Δθ."""
        if self.limit_a_k is not None and self.limit_b is not None:
            return self.limit_a_k, self.limit_b
        return 0.03 * self.dt_min_k if self.limit == "en1434" else 0.1, 0.005

    def limit_k(self, dt_k: Any) -> Any:
        a_k, b = self.limit_terms
        return b * dt_k + a_k

    @property
    def widest_dt_k(self) -> float:
        """The greatest Δθ that the two pipes' temperatures allow."""
        return min(self.dt_max_k, self.hot_max_c - self.cold_min_c)

    @property
    def lowest_hot_c(self) -> float:
        return max(self.hot_min_c, self.cold_min_c + self.dt_min_k)

    @property
    def warm_return(self) -> tuple[float, float] | None:
        """A temperature of the cold pipe, and the least Δθ that counts above it. None where every Δθ counts."""
        return None

    def grid(self, steps: int) -> tuple[Array, Array]:
        """θ_hot and Δθ over the domain, every corner included."""
        return_c, counted_k = self.warm_return or (self.hot_max_c, self.dt_min_k)
        bends_c = [self.cold_min_c + self.dt_max_k, return_c + self.dt_min_k, return_c + counted_k]
        corners_c = np.clip(bends_c, self.lowest_hot_c, self.hot_max_c)
        hot_c = np.unique([*np.linspace(self.lowest_hot_c, self.hot_max_c, steps + 1), *corners_c])[:, None]
        least_k = np.clip(hot_c - return_c, self.dt_min_k, counted_k)
        widest_k = np.minimum(self.dt_max_k, hot_c - self.cold_min_c)
        # The limit grows with Δθ, so the usage changes fastest at small Δθ; the steps are finer there.
        dt_k = least_k + (widest_k - least_k) * np.linspace(0, 1, steps + 1) ** 1.5
        return np.repeat(hot_c, steps + 1), dt_k.ravel()
