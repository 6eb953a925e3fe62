"""The order of table 1 and of the two series. Thermometers, and the points of one series, may go in any order."""

from dataclasses import replace
from enum import IntEnum, auto

from methods.frame.session import Order, Step
from resources.i18n import text


class Stage(IntEnum):
    """The stages of a verification."""

    SAFETY = auto()
    ROOM = auto()
    EXAMINATION = auto()
    FIRST_WATER = auto()
    PURITY = auto()
    FIRST_SERIES = auto()
    MIDDLE_WATER = auto()
    WARMING = auto()
    SECOND_SERIES = auto()
    LAST_WATER = auto()


_PREPARATION = text("Table 1 puts safety, the conditions and the inspection before any measurement.")
_BASELINE = text(
    "The first water point comes before all other points, and instability is the change since then (11.5). "
    "Measured later, it would hide that change."
)
_PURITY = text("Relative resistance is measured before the calibration (11.3), and the water point closes the run.")
_CLOSING = text("The water point is measured after the points that it closes (11.2).")
_CYCLE = text(
    "The second series repeats the first after warming to room temperature (11.5). "
    "Without that cycle between them, the two would not test the instability."
)

_BY_KIND = {
    "safety": Order(Stage.SAFETY, _PREPARATION),
    "room": Order(Stage.ROOM, _PREPARATION),
    "examine": Order(Stage.EXAMINATION, _PREPARATION),
    "tpw-start": Order(Stage.FIRST_WATER, _BASELINE, is_baseline=True),
    "ga": Order(Stage.PURITY, _PURITY, Stage.LAST_WATER),
    "hg": Order(Stage.PURITY, _PURITY, Stage.LAST_WATER),
    "point:0": Order(Stage.PURITY, _PURITY, Stage.LAST_WATER),
    "point:1": Order(Stage.FIRST_SERIES, _CLOSING, Stage.LAST_WATER),
    "tpw-between": Order(Stage.MIDDLE_WATER, _CYCLE, Stage.WARMING),
    "warm-up": Order(Stage.WARMING, _CYCLE, Stage.SECOND_SERIES),
    "point:2": Order(Stage.SECOND_SERIES, _CLOSING, Stage.LAST_WATER),
    "tpw-end": Order(Stage.LAST_WATER),
}
_REPEATED_LATER = Order(Stage.FIRST_SERIES, _CYCLE, Stage.WARMING)


def in_order(steps: list[Step]) -> list[Step]:
    """The same steps, each with its place."""
    repeated = {step.key.replace("point:2:", "point:1:") for step in steps if step.key.startswith("point:2:")}

    def order_of(key: str) -> Order:
        if key in repeated:
            return _REPEATED_LATER
        return next(order for kind, order in _BY_KIND.items() if f"{key}:".startswith(f"{kind}:"))

    return [replace(step, order=order_of(step.key)) for step in steps]
