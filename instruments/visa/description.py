"""The TOML file in which a lab describes its own SCPI instrument: reading it and checking it."""

import tomllib
from pathlib import Path
from typing import Any

from instruments.visa.replies import VALUE
from resources.errors import InputError
from resources.i18n import N_, _
from resources.numbers import OVERLOAD

_LARGEST_FILE_BYTES = 100_000

# What a key holds, in the words of the error message
_TEXT = N_("a text in quotes")
_COMMAND = N_("one line of Latin letters, digits and signs in quotes, with no braces and no question mark")
_QUERY = N_("one line of Latin letters, digits and signs in quotes, with no braces and at most one question mark")
_SETTING = N_("one command in quotes, with the word value in braces where the number goes, and no question mark")
_COMMANDS = N_("a list of commands in quotes, with no braces and no question marks")
_NUMBER = N_("a number")
_POSITIVE = N_("a number above zero")
_UNIT = N_('"K" or "C"')
_WHOLE = N_("a whole number above zero")
_FLAG = N_("true or false, without quotes")

_REQUIRED = object()
_METER = {"read": (_QUERY, _REQUIRED), "setup": (_COMMANDS, ())}
_SWITCH = {"on": (_COMMAND, _REQUIRED), "off": (_COMMAND, _REQUIRED), "state_query": (_QUERY, _REQUIRED)}
_TABLES: dict[str, dict[str, tuple[str, object]]] = {
    "instrument": {
        "model": (_TEXT, _REQUIRED),
        "identify": (_QUERY, "*IDN?"),
        "error_query": (_QUERY, ""),
        "remote": (_COMMANDS, ()),
        "local": (_COMMANDS, ()),
    },
    "voltmeter": _METER | {"scale": (_POSITIVE, 1.0)},
    "ammeter": _METER | {"scale": (_POSITIVE, 1.0)},
    "thermometer": _METER | {"unit": (_UNIT, _REQUIRED)},
    "readout": {
        **_METER,
        "current_ma": (_POSITIVE, _REQUIRED),
        "max_ohm": (_POSITIVE, _REQUIRED),
        "scale": (_POSITIVE, 1.0),
        "channels": (_WHOLE, 1),
        "set_channel": (_SETTING, ""),
        "cancels_emf": (_FLAG, False),
    },
    "source": {
        "max_v": (_POSITIVE, _REQUIRED),
        "step_v": (_POSITIVE, _REQUIRED),
        "max_a": (_POSITIVE, _REQUIRED),
        "select": (_COMMANDS, ()),
        "setup": (_COMMANDS, ()),
        "set_limit": (_SETTING, _REQUIRED),
        "set_level": (_SETTING, _REQUIRED),
        "level_query": (_QUERY, _REQUIRED),
        **_SWITCH,
    },
    "thermostat": {
        **_METER,
        "unit": (_UNIT, _REQUIRED),
        "min_k": (_NUMBER, _REQUIRED),
        "max_k": (_NUMBER, _REQUIRED),
        "set_point": (_SETTING, _REQUIRED),
        "set_point_query": (_QUERY, _REQUIRED),
        **_SWITCH,
    },
}


def _is_line(value: object, most_questions: int = 0) -> bool:
    if not (isinstance(value, str) and value.strip() and value.isascii() and value.isprintable()):
        return False
    # An answer that nobody waits for would be taken for the next reading.
    return value.count("?") <= most_questions and not set(value) & set("{}")


def _holds(value: object, form: str) -> bool:
    if form in {_NUMBER, _POSITIVE}:
        lowest = 0 if form == _POSITIVE else -OVERLOAD
        return isinstance(value, int | float) and not isinstance(value, bool) and lowest < value < OVERLOAD
    if form == _WHOLE:
        return type(value) is int and value > 0
    if form == _FLAG:
        return isinstance(value, bool)
    if form == _COMMANDS:
        return isinstance(value, list) and all(map(_is_line, value))
    if not isinstance(value, str):
        return False
    return {
        _TEXT: bool(value.strip()),
        _UNIT: value in {"K", "C"},
        _COMMAND: _is_line(value),
        _QUERY: _is_line(value, 1),
        _SETTING: value.count(VALUE) == 1 and _is_line(value.replace(VALUE, "0")),
    }[form]


def _checked(name: str, given: object) -> dict[str, Any]:
    if name not in _TABLES or not isinstance(given, dict):
        raise InputError(_("“{table}” is not one of the tables: {tables}", table=name, tables=", ".join(_TABLES)))
    keys = _TABLES[name]
    for key, value in given.items():
        if key not in keys:
            raise InputError(
                _("[{table}] has no key “{key}”. It has: {keys}", table=name, key=key, keys=", ".join(keys))
            )
        if not _holds(value, form := keys[key][0]):
            raise InputError(
                _(
                    "[{table}] {key} is {value}, but must be {form}",
                    table=name,
                    key=key,
                    value=repr(value),
                    form=_(form),
                )
            )
    table = {key: given.get(key, default) for key, (_form, default) in keys.items()}
    if missing := [key for key, value in table.items() if value is _REQUIRED]:
        raise InputError(_("[{table}] lacks {keys}", table=name, keys=", ".join(missing)))
    if name == "readout" and table["channels"] > 1 and not table["set_channel"]:
        raise InputError(_("[{table}] lacks {keys}", table=name, keys="set_channel"))
    if name == "thermostat" and not 0 <= table["min_k"] < table["max_k"]:
        raise InputError(_("[thermostat] min_k must be at least 0 and below max_k"))
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}


def load(path: Path, role: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The tables of the instrument and of one role, with defaults filled in. The whole file is checked."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE_BYTES + 1)
        if len(content) > _LARGEST_FILE_BYTES:
            raise InputError(_("it is too large for a description"))
        # Notepad puts a byte order mark first.
        tables = {name: _checked(name, given) for name, given in tomllib.loads(content.decode("utf-8-sig")).items()}
        for name in ("instrument", role):
            if name not in tables:
                raise InputError(_("it has no table [{table}]", table=name))
    except UnicodeDecodeError:
        raise InputError(_("{file}: save it in the UTF-8 encoding", file=str(path))) from None
    except (OSError, ValueError, RecursionError, InputError) as error:
        raise InputError(_("{file}: {cause}", file=str(path), cause=str(error))) from None
    return tables["instrument"], tables[role]
