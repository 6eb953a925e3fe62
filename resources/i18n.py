"""Russian and English through gettext."""

import gettext
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from typing import Any

from resources import FOLDER

LANGUAGES = {"ru": "Русский", "en": "English"}

_program_language = "en"
_borrowed_language: ContextVar[str | None] = ContextVar("language", default=None)


def set_language(code: str) -> None:
    global _program_language
    _program_language = code


def current_language() -> str:
    return _borrowed_language.get() or _program_language


@contextmanager
def language(code: str) -> Iterator[None]:
    """Speak another language in this thread only, as for a Russian certificate made from an English window."""
    token = _borrowed_language.set(code)
    try:
        yield
    finally:
        _borrowed_language.reset(token)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    return gettext.translation("kelvinbench", FOLDER / "locale", [code], fallback=True)


def localise_digits(digits: str) -> str:
    return digits.replace(".", ",") if current_language() == "ru" else digits


def format_date(day: date) -> str:
    return day.strftime("%d.%m.%Y") if current_language() == "ru" else day.strftime("%Y-%m-%d")


def format_moment(moment: datetime) -> str:
    local = moment.astimezone()
    return f"{format_date(local)} {local:%H:%M}"


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, float):
            return localise_digits(format(value, format_spec or ".10g"))
        if isinstance(value, date):
            return format_date(value)
        return format(str(value) if isinstance(value, Text) else value, format_spec)


class _Translated(str):
    """Words that remember what they were made from, so that `as_text` can store them for any language."""

    template: str
    values: dict[str, object]

    def __str__(self) -> str:
        return self  # so that str(error) still remembers


def _(template: str, /, **values: object) -> str:
    """Translate now, and fill in `{name}` fields. Floats and dates follow the language."""
    translated = _catalogue(current_language()).gettext(template) if template else ""
    words = _Translated(_Formatter().vformat(translated, (), values) if values else translated)
    words.template = template
    words.values = values
    return words


def N_(template: str) -> str:
    """Mark a constant for translation; pass it to `_` where it is shown."""
    return template


@dataclass(frozen=True)
class Text:
    """A message that is translated when shown, so that a stored result reads in either language."""

    template: str
    values: "dict[str, str | int | float | Text]" = field(default_factory=dict)

    def __str__(self) -> str:
        return _(self.template, **self.values)


def text(template: str, /, **values: str | int | float | Text) -> Text:
    return Text(template, values)


def sentences(*messages: object) -> str:
    """The messages that are not empty, one after another. Unlike `str.join`, it keeps them translatable."""
    named = {f"s{index}": each for index, each in enumerate(messages) if str(each)}
    return _(" ".join(f"{{{name}}}" for name in named), **named)


def as_text(message: object) -> Text:
    """What `_` returned, or an error raised with it, as a message to store. Any other words are kept as they are."""
    if isinstance(message, Text):
        return message
    words = str(message)
    if not isinstance(words, _Translated):
        return Text("{note}", {"note": words})
    return Text(words.template, {name: _storable(value) for name, value in words.values.items()})


def _storable(value: object) -> str | int | float | Text:
    if isinstance(value, int | float | Text):
        return value
    if isinstance(value, date):
        return format_date(value)
    return as_text(value) if isinstance(str(value), _Translated) else str(value)
