"""The operations of table 1, in order, and what they need of the bench."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from methods.frame.equipment import Equipment
from methods.frame.method import Role
from methods.frame.parts import list_serials
from methods.frame.session import Step
from methods.frame.thermometry import READOUT, channel_problems, first_free_channels, range_problems
from methods.thermometer import measuring, plan, preparation
from methods.thermometer.errors import combine_mk
from methods.thermometer.measuring import CRYOSTAT, GALLIUM, MERCURY, WATER, Cell
from methods.thermometer.order import in_order
from methods.thermometer.settings import ThermometerSettings
from resources.i18n import N_, Text, text

RESISTOR = Role("resistor", None, N_("Standard resistor"))
WATER_CELL = Role("water_cell", None, N_("Triple-point-of-water cell"))
OTHER_MEANS = (
    Role("fixed_point_cell", None, N_("Gallium or mercury cell")),
    Role("megohmmeter", None, N_("Megohmmeter")),
    Role("hygrometer", None, N_("Thermohygrometer")),
)


def roles(settings: ThermometerSettings) -> list[Role]:
    return [CRYOSTAT, READOUT, *measuring.reference_roles(settings), RESISTOR, WATER_CELL, *OTHER_MEANS]


def procedure(settings: ThermometerSettings, serials: Sequence[str]) -> list[Step]:
    def named(title: Text, serial: str) -> Text:
        return text("{title}: {serial}", title=title, serial=serial) if len(serials) > 1 else title

    def in_cell(key: str, title: Text, cell: Cell, series: int) -> list[Step]:
        measure = partial(measuring.measure_in_cell, settings, cell, series, key == "tpw-end")
        return [
            Step(f"{key}:{each}", named(title, each), cell.clause, partial(measure, each), each) for each in serials
        ]

    def compared(points: list[plan.Planned], clause: str) -> list[Step]:
        return [
            Step(
                f"point:{point.series}:{point.label}",
                text(
                    N_("{t:g} K, second series") if point.series == 2 else N_("{t:g} K"),
                    t=float(point.window.nominal_k),
                ),
                clause,
                partial(measuring.measure_by_comparison, settings, point),
            )
            for point in points
        ]

    platinum_clause = "11.6.3" if settings.range == "77-373" else "11.6.2"
    clause = "11.7.2" if settings.sensor == "rhfe" else platinum_clause
    inspection = text("Inspection and insulation")
    steps = [
        Step("safety", text("Safety"), "8", preparation.show_safety),
        Step("room", text("Conditions"), "7.1", partial(preparation.check_conditions, settings)),
        *(
            Step(f"examine:{s}", named(inspection, s), "10", partial(preparation.examine, settings, s), s)
            for s in serials
        ),
        *in_cell("tpw-start", text("TPW at the start"), WATER, 1),
    ]
    if settings.kind == "primary" and settings.sensor == "platinum":
        steps += {
            "ga": in_cell("ga", text("Gallium point"), GALLIUM, 0),
            "hg": in_cell("hg", text("Mercury point"), MERCURY, 0),
            "100": compared(plan.boiling_points(), "11.3.2"),
        }[settings.measured_purity_point]
    steps += compared(plan.first_series(settings), clause)
    if settings.sensor == "rhfe":
        steps += in_cell("tpw-between", text("TPW after the first series"), WATER, 1)
    if second := plan.second_series(settings):
        steps += [
            Step("warm-up", text("Warming to room temperature"), clause, measuring.warm_up),
            *compared(second, clause),
        ]
    return in_order(steps + in_cell("tpw-end", text("TPW at the end"), WATER, 2 if second else 1))


def equip(settings: ThermometerSettings, standards: Mapping[str, Equipment]) -> dict[str, Any]:
    counted = [role.name for role in roles(settings) if role not in OTHER_MEANS]
    bounds = [
        (each.error_mk or 0.0, each.error_pct or 0.0, each.error_ohm or 0.0)
        for name, each in standards.items()
        if name in counted
    ]
    return {"equipment_bounds": tuple(bound for bound in bounds if any(bound))}


def check_bench(
    settings: ThermometerSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    points_k = [point.window.nominal_k for point in plan.first_series(settings)]
    if settings.kind == "primary" and settings.sensor == "platinum" and settings.measured_purity_point == "100":
        points_k.append(374.0)
    problems = range_problems(instruments[CRYOSTAT.name], min(points_k), max(points_k))
    count = len(list_serials(settings.serial))
    if 0 < len(settings.channels) < count:
        problems.append(text("There are more thermometers than channels."))
    channels = [int(each) for each in settings.channels[:count]] or first_free_channels(instruments, count)
    currents_ma = [*settings.currents_ma, *(-each for each in settings.currents_ma if settings.reverse_current)]
    problems += channel_problems(instruments, channels, measuring.highest_ohm(settings), currents_ma)

    bounds_mk = [*settings.systematic_mk, *(mk for mk, _pct, _ohm in settings.equipment_bounds)]
    if not bounds_mk:
        problems.append(
            text("No error bounds are known: choose standards from the register, or type the systematic bounds.")
        )
    elif (least_mk := combine_mk(0.0, 5, bounds_mk)) > settings.limit_mk:
        problems.append(
            text(
                "The standards' errors alone give {error:.1f} mK, more than {limit:g} mK.",
                error=least_mk,
                limit=settings.limit_mk,
            )
        )
    for role in measuring.reference_roles(settings):
        if reference := standards.get(role.name):
            problems += _reference_problems(settings, reference, min(points_k), max(points_k))
    return problems


def _reference_problems(settings: ThermometerSettings, reference: Equipment, low_k: float, high_k: float) -> list[Text]:
    problems = []
    if reference.grade is not None and reference.grade > max(settings.grade - 1, 0):
        problems.append(
            text(
                "{name} is of grade {grade}: too coarse for a thermometer of grade {verified}.",
                name=reference.title,
                grade=reference.grade,
                verified=settings.grade,
            )
        )
    if reference.curve and not (reference.curve.covers(low_k) and reference.curve.covers(high_k - 0.6)):
        problems.append(
            text(
                "The curve of {name} does not cover {low:g} to {high:g} K.",
                name=reference.title,
                low=float(low_k),
                high=float(high_k),
            )
        )
    return problems
