"""Wiring schematics. They hold designators and no words, so one drawing serves both languages beside its legend."""

from pathlib import Path

from resources.i18n import N_

# The only colours in the drawings, so that a theme can swap them.
INK, ACCENT, FAINT = "#1f2933", "#2563eb", "#94a3b8"

LEGENDS: dict[str, str] = {
    "power-voltage": N_(
        "G: supply; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; PV: voltmeter; RK: thermistor; "
        "A: chamber"
    ),
    "power-current": N_(
        "G: supply; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; PA: milliammeter; RK: thermistor; "
        "A: chamber"
    ),
    "coupling": N_(
        "G1: bridge supply; G2: heater supply; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; "
        "PV1, PV2: voltmeters; PA: milliammeter; RK: thermistor; EK: its heater; A: chamber"
    ),
    "cold-bridge": N_(
        "G: supply; PV: voltmeter; Ra, Rb: ratio arms; Rc: comparison arm; P0: null detector; RK: thermistor; "
        "A: chamber"
    ),
    "cold-ohmmeter": N_("Ω: ohmmeter; RK: thermistor; A: chamber"),
    "comparison": N_(
        "Ω: bridge or readout, four wires to each thermometer; RK0: reference thermometer; "
        "RK1, RK2: thermometers under test; A: cryostat or bath with the comparison block"
    ),
    "cell": N_(
        "Ω: bridge or readout, on four wires; RK: thermometer; E: fixed-point cell; "
        "h: 5 mm above the bottom of the well; A: the cell's bath"
    ),
    "direct": N_(
        "G: current source; RK1: sensor in the hot pipe, at t1; RK2: sensor in the cold pipe, at t2; "
        "DA: difference amplifier; PV: voltmeter"
    ),
}


def schematic_path(name: str) -> Path:
    return Path(__file__).with_name(f"{name}.svg")
