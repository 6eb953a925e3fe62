"""Wiring schematics. They hold designators and no words, so one drawing serves both languages beside its legend."""

from dataclasses import dataclass
from pathlib import Path

from resources.i18n import N_ as N_

# The only colours in the drawings, so that a theme can swap them.
INK, ACCENT, FAINT = "#1f2933", "#2563eb", "#94a3b8"


@dataclass(frozen=True)
class Schematic:
    """A drawing of this folder, with the method's own words for its designators."""

    name: str
    legend: str  # untranslated


def schematic_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.svg")
