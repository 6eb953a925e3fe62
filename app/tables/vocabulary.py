"""What people call the columns, besides each column's own name, label and aliases."""

from app.tables.spelling import folded


def _phrases(*groups: str) -> list[str]:
    """Every way to take one of the `|`-parted words from each group."""
    phrases = [""]
    for group in groups:
        phrases = [f"{start} {word}" for start in phrases for word in group.split("|")]
    return phrases


def _either_order(noun: str, qualifier: str) -> list[str]:
    return _phrases(noun, qualifier) + _phrases(qualifier, noun)


_RESISTANCE = "R|resistance|res|сопротивление|сопр"
_VOLTAGE = "U|V|voltage|напряжение|напр"
_CURRENT = "I|current|ток|сила тока"
_PART = "sensor|thermometer|thermistor|датчика|термометра|терморезистора|термистора|образца|ТС"
_HEATER = "heater|h|подогревателя|нагревателя|на подогревателе|подогрева|под|нагр|п|н"
_HOT = "hot|h|гор|г|горячее|горячего|горячий"
_COLD = "cold|c|хол|х|холодное|холодного|холодный"

_TEMPERATURES = [
    *_phrases("T|T90|temperature|temp|температура|темп|т-ра"),
    *_either_order(
        "T|temp|temperature|температура", "ref|reference|эт|эталона|эталонная|измеренная|measured|ITS-90|МТШ-90"
    ),
]
_CURRENTS = _phrases(_CURRENT) + _either_order(_CURRENT, f"measuring|test|измерительный|изм|{_PART}")

SYNONYMS = {
    "serial": [
        *_phrases("S/N|с/н|ser no|серийник"),
        *_phrases("serial|заводской|зав|серийный|сер", "number|no|nr|num|#|номер|ном|N"),
        *_either_order("number|no|id|номер", _PART),
    ],
    "series": _phrases("серия|серия измерений|номер серии|№ серии|series no|series number"),
    "point": _phrases("точка|номер точки|№ точки|реперная точка|fixed point|point no|point number|point name"),
    "t_k": _TEMPERATURES,
    "t_c": _TEMPERATURES,
    "r_ohm": [*_phrases(f"{_RESISTANCE}|Rt|Rx"), *_either_order(_RESISTANCE, f"measured|измеренное|изм|{_PART}")],
    "u_v": _phrases(_VOLTAGE) + _either_order(_VOLTAGE, "bridge|моста|на мосте"),
    "i_a": _CURRENTS,
    "current_ma": _CURRENTS,
    "r1_ohm": _phrases(_RESISTANCE, "1|R1"),
    "r2_ohm": _phrases(_RESISTANCE, "2|R2"),
    "u1_v": _phrases(_VOLTAGE, "1|U1"),
    "u2_v": _phrases(_VOLTAGE, "2|U2"),
    "heater_u_v": _either_order(_VOLTAGE, _HEATER),
    "heater_i_a": _phrases(_CURRENT) + _either_order(_CURRENT, _HEATER),
    "bridge_u_v": _either_order(_VOLTAGE, "bridge|b|моста|на мосте|мост|м"),
    "ratio": _phrases("N|bridge ratio|arm ratio|multiplier|отношение|отношение плеч|множитель"),
    "decades_ohm": _phrases("decade|декады|магазин|плечо сравнения")
    + _either_order(_RESISTANCE, "decades|декад|магазина"),
    "r_hot_ohm": _either_order(_RESISTANCE, _HOT),
    "r_cold_ohm": _either_order(_RESISTANCE, _COLD),
    "r0_hot_ohm": _either_order("R0|Ro", _HOT),
    "r0_cold_ohm": _either_order("R0|Ro", _COLD),
}

# Where the column is optional, such a heading serves only if its cells tell several parts apart.
TELLING_APART = {
    "serial": _phrases("sensor|probe|датчик|thermistor|терморезистор|термистор|thermometer|термометр|образец")
}
# These often mean something else, such as a count of rows, so they serve only a required column with no other heading.
LAST_RESORTS = {
    "serial": _phrases("№|N|#|number|номер|id") + TELLING_APART["serial"],
    "r_hot_ohm": _phrases(f"{_RESISTANCE}|Rt"),
}

SUMMARIES = _phrases("total|totals|sum|mean|average|итого|итог|всего|сумма|среднее")
_FOLDED_SUMMARIES = {folded(word) for word in SUMMARIES}


def is_summary(typed: str) -> bool:
    return folded(typed) in _FOLDED_SUMMARIES
