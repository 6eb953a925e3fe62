"""The form of a cold-resistance test by hand: the decades or the ohmmeter, and the chamber beside them."""

import math
from collections.abc import Callable

from instruments.sheet import Findings, Values
from methods.cold import INFO
from methods.cold.settings import ColdSettings
from methods.frame.session import Session
from methods.frame.sheet_record import SheetContext
from methods.thermistors import form
from methods.thermistors.bridge import Bridge
from methods.thermistors.chamber import Chamber
from methods.thermistors.nulling import null_by_arm
from resources import units
from resources.i18n import text
from resources.schematics import Schematic

_OHMS = (0.01, 1e9)


def _expect_of_type(settings: ColdSettings, key: str, ratio: float) -> Callable[[Values, Findings], None]:
    def check(values: Values, findings: Findings) -> None:
        low_ohm, high_ohm = settings.cold_min_ohm / form.TYPE_MARGIN, settings.cold_max_ohm * form.TYPE_MARGIN
        form.expect(values, findings, key, low_ohm / ratio, high_ohm / ratio, units.OHM)

    return check


def bridge_form(
    settings: ColdSettings, meter: str, schematic: Schematic, serial: str, context: SheetContext
) -> form.PartForm:
    task = text(
        "Set the supply to {supply:g} V, and no higher. Turn the decades to null, and read them",
        supply=settings.measuring_v,
    )
    deeds = (
        ("set_resistance", {"role": "arm", "value": settings.cold_max_ohm / settings.ratio}),
        ("set_voltage", {"role": "supply", "value": settings.measuring_v}),
    )
    chamber = form.chamber_line(settings)
    decades = form.Line(
        "decades_ohm",
        text("Decades"),
        task,
        units.OHM,
        _OHMS,
        "arm",
        (*chamber.deeds, *deeds),
        "turn_to_null",
        is_null=True,
    )

    def reading(values: Values) -> dict[str, float]:
        found = {
            "decades_ohm": values["decades_ohm"],
            "supply_v": settings.measuring_v,
            "t_c": values[form.CHAMBER_KEY],
        }
        return {"ratio": settings.ratio, **found}

    def dictate(session: Session, key: str, values: Values) -> None:
        bridge = Bridge(session, settings, meter, ratio=settings.ratio, lead_ohm=form.lead_ohm(settings, context))
        bridge.watch()
        null_by_arm(
            bridge,
            Chamber(session, settings, settings.chamber_k),
            settings.cold_max_ohm,
            settings.measuring_v,
            math.inf,
        )

    return form.PartForm(
        INFO.id,
        settings,
        serial,
        "6",
        schematic,
        [decades, form.chamber_line(settings, is_read_after=True)],
        reading,
        _expect_of_type(settings, "decades_ohm", settings.ratio),
        details=(text("Set the ratio arms to {ratio}:1.", ratio=settings.ratio), form.chamber_setting(settings)),
        wiring={"ratio": settings.ratio},
        limits_v={"supply": settings.measuring_v},
        dictate=dictate,
    )


def ohmmeter_form(
    settings: ColdSettings,
    schematic: Schematic,
    fix_range: Callable[[Session], None],
    serial: str,
    context: SheetContext,
) -> form.PartForm:
    reading_it = text("Wait until the ohmmeter's reading stops moving, and read it")
    lines = [
        form.Line(
            "current_ma",
            text("Test current"),
            text("Test current of the fixed range"),
            units.MILLIAMPERE,
            (1e-6, 20),
            "",
        ),
        form.Line(
            "r_ohm", text("Resistance"), reading_it, units.OHM, _OHMS, "ohmmeter", form.chamber_line(settings).deeds
        ),
        form.chamber_line(settings, is_read_after=True),
    ]

    def prepare(session: Session) -> Values:
        fix_range(session)
        return {"current_ma": round(1e3 * session.memory["current_a"], 9)}

    def reading(values: Values) -> dict[str, float]:
        return {"r_ohm": values["r_ohm"], "i_a": round(values["current_ma"] / 1e3, 12), "t_c": values[form.CHAMBER_KEY]}

    check = _expect_of_type(settings, "r_ohm", 1.0)
    details = (form.chamber_setting(settings),)
    return form.PartForm(INFO.id, settings, serial, "6", schematic, lines, reading, check, details, prepare=prepare)
