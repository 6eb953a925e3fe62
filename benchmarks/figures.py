"""One printed line: our figure, what stands beside it, and the target."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    ours: float
    unit: str = ""
    beside: tuple[str, float] | None = None  # the peer's or the baseline's name and figure
    max_ratio: float | None = None  # ours over the one beside it
    at_most: float | None = None
    at_least: float | None = None

    @property
    def ratio(self):
        return self.ours / self.beside[1]

    @property
    def targets(self):
        """Each target's wording, and whether it holds."""
        found = {}
        if self.max_ratio is not None:
            found[f"ratio ≤ {_ratio(self.max_ratio)}"] = self.ratio <= self.max_ratio
        if self.at_most is not None:
            found[f"≤ {self._amount(self.at_most)}"] = self.ours <= self.at_most
        if self.at_least is not None:
            found[f"≥ {self._amount(self.at_least)}"] = self.ours >= self.at_least
        return found

    @property
    def is_met(self):
        return all(self.targets.values()) if self.targets else None

    def _amount(self, value):
        return f"{value:{',.0f' if abs(value) >= 100 else '.3g'}} {self.unit}".strip()

    def __str__(self):
        beside = ""
        if self.beside:
            beside = f"{self.beside[0]}: {self._amount(self.beside[1])}"
            beside += f" (ratio {_ratio(self.ratio)})" if self.ours and self.beside[1] else ""
        verdict = f"{', '.join(self.targets)}: {'met' if self.is_met else 'MISSED'}" if self.targets else ""
        return f"  {self.what:48} {self._amount(self.ours):>10}   {beside:46} {verdict}".rstrip()


def _ratio(value):
    return f"1/{1 / value:,.0f}" if value < 0.1 else f"{value:.2f}"
