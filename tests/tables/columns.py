"""The methods' tables, stated here so that the reader is tested apart from the methods."""

from methods.frame.readings import Column

SERIAL = Column("serial", "Serial number", kind="text")
RESISTANCE = Column("r_ohm", "Resistance", "ohm")
CURVE = [Column("t_k", "Temperature", "K", plausible=(0.1, 1400)), RESISTANCE]
POWER = [
    SERIAL,
    RESISTANCE,
    Column("u_v", "Voltage", "V", required=False),
    Column("i_a", "Current", "A", required=False, plausible=(1e-7, 0.5)),
    *(Column(f"r{n}_ohm", f"Resistance {n}", "ohm", required=False) for n in (1, 2)),
    *(Column(f"u{n}_v", f"Voltage {n}", "V", required=False) for n in (1, 2)),
]
COUPLING = [
    SERIAL,
    Column("heater_u_v", "Heater voltage", "V"),
    Column("heater_i_a", "Heater current", "A"),
    Column("r_hot_ohm", "Hot resistance", "ohm"),
    Column("bridge_u_v", "Bridge voltage", "V"),
]
COLD = [
    SERIAL,
    Column("ratio", "Ratio", required=False),
    Column("decades_ohm", "Decades", "ohm", required=False),
    Column("r_ohm", "Resistance", "ohm", required=False),
    Column("i_a", "Current", "A", required=False),
]
THERMOMETER = [
    Column("series", "Series", kind="integer"),
    Column("point", "Point", kind="text"),
    *CURVE,
    Column("current_ma", "Current", "mA", required=False),
    Column("serial", "Serial number", kind="text", required=False),
]
PAIRING = [SERIAL, Column("t_c", "Temperature", "°C", plausible=(-200, 250)), RESISTANCE]
DIRECT = [SERIAL, *(Column(f"{stem}_ohm", stem, "ohm") for stem in ("r0_hot", "r0_cold", "r_hot", "r_cold"))]
ALL_TABLES = [CURVE, POWER, COUPLING, COLD, THERMOMETER, PAIRING, DIRECT]
