"""U(T) over a thermometer's whole range, as a result keeps it, and the further points that would lower it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from methods.curves.its90 import TPW_K, Array
from methods.frame.results import Item
from methods.thermometer.bounds import SOURCE_LABELS
from methods.thermometer.settings import ThermometerSettings
from methods.thermometer.uncertainty import Node, Propagation, expand
from resources.i18n import Text, text

# fmt: off
TABLE_POINTS_K = {
    "platinum": (15, 17, 20, 25, 30, 40, 50, 60, 80, 90, 100, 125, 150, 175, 200, 225, 250, TPW_K, 290, 303, 325, 350),
    "rhfe": (2, 3, 4.2, 6, 8, 10, 15, 20, 25, 30, 40, 50, 60, 77, 100, 125, 150, 175, 200, 225, 250, TPW_K, 300),
}
# fmt: on
FURTHER_POINTS_K = (373.0, 15.0, 18.5, 22.0, 30.0, 40.0, 65.0, 100.0, 130.0, 160.0, 200.0, 340.0)
MOST_FURTHER_POINTS = 5
WORTH_A_POINT = 0.8  # it must cut the excess over the limit to this share


@dataclass(frozen=True)
class Profile:
    """U along the range, and its budget at the temperatures of the table."""

    t_k: list[float]
    mk: list[float]
    table_k: list[float]
    terms_mk: dict[str, list[float]]  # standard uncertainties at `table_k`, by source
    worst_source: str

    @property
    def worst_mk(self) -> float:
        return max(self.mk)

    @property
    def worst_k(self) -> float:
        return self.t_k[self.mk.index(self.worst_mk)]

    @property
    def table_mk(self) -> list[float]:
        return [self.mk[self.t_k.index(t_k)] for t_k in self.table_k]

    def at_mk(self, t_k: Sequence[float]) -> list[float | None]:
        found_mk = np.interp(t_k, self.t_k, self.mk, left=np.nan, right=np.nan)
        return [None if math.isnan(each) else each for each in found_mk.tolist()]


def stored_profile(item: Item) -> Profile | None:
    stored: dict[str, Any] | None = item.workings.get("uncertainty")
    return Profile(**stored) if stored else None


def _table_k(settings: ThermometerSettings) -> list[float]:
    low_k, high_k = settings.range_k
    return [low_k, *(float(t_k) for t_k in TABLE_POINTS_K[settings.sensor] if low_k < t_k < high_k), high_k]


def _grid_k(settings: ThermometerSettings) -> Array:
    steps_k = [*np.geomspace(*settings.range_k, 160), *np.linspace(*settings.range_k, 40)]
    return np.unique([*np.round(steps_k, 2), *_table_k(settings)])


def make_profile(propagation: Propagation) -> Profile:
    grid_k = _grid_k(propagation.settings)
    grid_k = grid_k[np.isfinite(propagation.resistances_ohm(grid_k))]
    terms_mk = propagation.terms_mk(grid_k)
    expanded_mk = expand(terms_mk)
    worst = int(expanded_mk.argmax())
    in_table = np.isin(grid_k, _table_k(propagation.settings))
    return Profile(
        t_k=grid_k.tolist(),
        mk=expanded_mk.round(4).tolist(),
        table_k=grid_k[in_table].tolist(),
        terms_mk={source: each[in_table].round(4).tolist() for source, each in terms_mk.items()},
        worst_source=max(terms_mk, key=lambda source: terms_mk[source][worst]),
    )


@dataclass(frozen=True)
class Remedy:
    """Further points of the first series, and the U(T) that the curve would have with them."""

    points_k: tuple[float, ...]
    profile: Profile

    @property
    def listed(self) -> Text:
        listed = text("{t:g} K", t=self.points_k[0])
        for t_k in self.points_k[1:]:
            listed = text("{first}; {second}", first=listed, second=text("{t:g} K", t=t_k))
        return listed


def further_nodes(propagation: Propagation, reach_k: tuple[float, float]) -> list[Node]:
    """The points that could be added to platinum's first series."""
    settings = propagation.settings
    scatter_mk = float(np.median([node.scatter_mk for node in propagation.nodes]))
    return [
        Node(t_k, float(propagation.resistances_ohm(np.array([t_k]))[0]), scatter_mk)
        for t_k in FURTHER_POINTS_K
        if max(settings.range_k[0], reach_k[0]) <= t_k <= min(settings.range_k[1], reach_k[1])
        and all(abs(node.t_k - t_k) > 0.02 * t_k for node in propagation.nodes)
    ]


def find_remedy(propagation: Propagation, reach_k: tuple[float, float] = (0, math.inf)) -> Remedy | None:
    """Platinum's points that bring U inside the limit, or else near it. `reach_k` is what the bench covers."""
    settings = propagation.settings
    if settings.sensor != "platinum":
        return None
    grid_k = _grid_k(settings)
    candidates = further_nodes(propagation, reach_k)

    def excess_mk(nodes: Sequence[Node], where_k: Array = grid_k) -> float:
        return float(np.nansum(np.maximum(propagation.with_nodes(nodes).expanded_mk(where_k) - settings.limit_mk, 0)))

    # An extrapolated end is cured by its own point, whatever is left of the rest.
    chosen = [node for node in candidates if node.t_k == settings.range_k[1] and excess_mk([], grid_k[-1:])]
    while len(chosen) < MOST_FURTHER_POINTS and (left_mk := excess_mk(chosen)):
        tried = {node: excess_mk([*chosen, node]) for node in candidates if node not in chosen and node.r_ohm > 0}
        best = min(tried, key=tried.__getitem__, default=None)
        if best is None or tried[best] > WORTH_A_POINT * left_mk:
            break
        chosen.append(best)
    return Remedy(tuple(node.t_k for node in chosen), make_profile(propagation.with_nodes(chosen))) if chosen else None


def over_the_limit(settings: ThermometerSettings, profile: Profile) -> Text:
    return text(
        "The uncertainty of the curve reaches {worst:.1f} mK at {t:.4g} K, more than the permitted {limit:g} mK.",
        worst=profile.worst_mk,
        t=profile.worst_k,
        limit=settings.limit_mk,
    )


def advice(settings: ThermometerSettings, profile: Profile, remedy: Remedy | None) -> Text:
    left = remedy.profile if remedy else profile
    source = Text(SOURCE_LABELS[left.worst_source])
    if remedy is None:
        return text("No further point would cure it. Its largest source: {source}.", source=source)
    if left.worst_mk <= settings.limit_mk:
        return text(
            "With further points at {points} it would stay within {worst:.1f} mK.",
            points=remedy.listed,
            worst=left.worst_mk,
        )
    return text(
        "With further points at {points} it would still reach {worst:.1f} mK. Its largest source then: {source}.",
        points=remedy.listed,
        worst=left.worst_mk,
        source=source,
    )
