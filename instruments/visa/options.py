"""A driver's options: how one is declared, and the checked values of them all."""

from collections.abc import Mapping
from dataclasses import dataclass

from resources.errors import InputError
from resources.i18n import _
from resources.numbers import parse_number


@dataclass(frozen=True)
class Option:
    """One of `choices`, a number within `limits`, or else free text. With no default it has to be given."""

    name: str
    label: str
    default: str
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None

    def checked(self, typed: str) -> str:
        given = typed.strip() or self.default
        if not given:
            raise InputError(_("it has to be given"))
        if self.choices:
            for choice in self.choices:
                if given.replace(",", ".").casefold() == choice.casefold():
                    return choice
            raise InputError(_("“{typed}” is not one of: {choices}", typed=given, choices=", ".join(self.choices)))
        if self.limits:
            low, high = self.limits
            if not low <= (number := parse_number(given)) <= high:
                raise InputError(_("“{typed}” is not between {low} and {high}", typed=given, low=low, high=high))
            return repr(number)
        return given


class Settings:
    """Every option of one model. A choice or a number comes out in our own spelling, never in the user's."""

    def __init__(self, key: str, title: str, options: tuple[Option, ...], typed: Mapping[str, str]) -> None:
        self.key = key
        self.title = title
        names = [option.name for option in options]
        for name in typed:
            if name not in names:
                raise InputError(
                    _("{title} has no option “{name}”. It has: {names}", title=title, name=name, names=", ".join(names))
                )
        self._values: dict[str, str] = {}
        for option in options:
            try:
                self._values[option.name] = option.checked(typed.get(option.name, ""))
            except InputError as error:
                raise InputError(
                    _("{title}, option {name}: {cause}", title=title, name=option.name, cause=str(error))
                ) from None

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> str:
        return self._values[name]

    def number(self, name: str) -> float:
        return float(self._values[name])
