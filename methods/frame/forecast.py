"""What a method can tell of a run's accuracy before it starts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from methods.frame.report import Report


@dataclass(frozen=True)
class Offer:
    """A change of settings that would improve the run. The technician may decline it."""

    label: str
    settings: Mapping[str, Any]


@dataclass(frozen=True)
class Forecast:
    """The accuracy that these settings and this equipment will give, in the current language."""

    summary: str
    is_within_limit: bool
    report: Report
    values: Mapping[str, Any] = field(default_factory=dict)  # for the JSON
    offer: Offer | None = None
