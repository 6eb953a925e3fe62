"""The units that this workstation's user types in."""

from app.workstation import preferences
from resources.i18n import _
from resources.quantities import alternatives
from ui.desktop.widgets.basics import Combo


def chosen_units() -> dict[str, str]:
    """Which unit is shown in place of which."""
    stored = preferences.load().get("units")
    return (
        {unit: shown for unit, shown in stored.items() if shown in alternatives(unit)}
        if isinstance(stored, dict)
        else {}
    )


def unit_choice(unit: str) -> Combo:
    """A list of the units for this quantity. The choice is remembered."""
    choice = Combo({each: _(each) for each in alternatives(unit)}, chosen_units().get(unit))
    choice.setObjectName(f"unit:{unit}")
    choice.setAccessibleName(_("Unit"))
    choice.setSizeAdjustPolicy(Combo.SizeAdjustPolicy.AdjustToContents)
    choice.setMinimumContentsLength(2)
    choice.on_change(lambda: preferences.remember(units=chosen_units() | {unit: choice.chosen}))
    return choice
