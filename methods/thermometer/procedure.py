"""The operations of table 1, in order, and what they need of the bench."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from methods.frame.equipment import Equipment
from methods.frame.method import Role
from methods.frame.parts import list_serials
from methods.frame.session import Step
from methods.frame.thermometry import READOUT, channel_problems, first_free_channels, range_problems
from methods.thermometer import fitness, layouts, measuring, plan, preparation
from methods.thermometer.measuring import CRYOSTAT, GALLIUM, MERCURY, WATER, Cell
from methods.thermometer.order import in_order
from methods.thermometer.review import reviewed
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

    def in_cell(name: str, title: Text, cell: Cell, series: int) -> list[Step]:
        steps = []
        for serial in serials:
            key = f"{name}:{serial}"
            sheet = partial(layouts.cell_sheet, settings, key, named(title, serial), cell, series, serial)
            measure = partial(measuring.measure_in_cell, settings, cell, sheet, serial)
            steps.append(Step(key, named(title, serial), cell.clause, measure, serial, sheet=sheet))
        return [reviewed(settings, step) for step in steps]

    def compared(points: list[plan.Planned], clause: str) -> list[Step]:
        steps = []
        for point in points:
            key = f"point:{point.series}:{point.label}"
            wording = N_("{t:g} K, second series") if point.series == 2 else N_("{t:g} K")
            title = text(wording, t=float(point.window.nominal_k))
            sheet = partial(layouts.comparison_sheet, settings, key, title, clause, point)
            measure = partial(measuring.measure_by_comparison, settings, point, sheet)
            steps.append(Step(key, title, clause, measure, sheet=sheet))
        return [reviewed(settings, step) for step in steps]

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


def check_bench(
    settings: ThermometerSettings, instruments: Mapping[str, Any], standards: Mapping[str, Equipment]
) -> list[Text]:
    problems = range_problems(instruments[CRYOSTAT.name], *fitness.compared_range_k(settings))
    count = len(list_serials(settings.serial))
    if 0 < len(settings.channels) < count:
        problems.append(text("There are more thermometers than channels."))
    channels = [int(each) for each in settings.channels[:count]] or first_free_channels(instruments, count)
    currents_ma = [*settings.currents_ma, *(-each for each in settings.currents_ma if settings.reverse_current)]
    problems += channel_problems(instruments, channels, measuring.highest_ohm(settings), currents_ma)
    problems += fitness.emf_problems(settings, instruments) + fitness.bound_problems(settings)
    return problems + fitness.check_standards(settings, standards)
