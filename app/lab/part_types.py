"""Part types: named sets of settings. The shipped ones are examples, and say so."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from app.lab.lab import AccessLevel, Lab
from methods.frame.method import Method
from resources.errors import InputError
from resources.i18n import _


@dataclass(frozen=True)
class PartType:
    """The ratings and limits of one type of part."""

    name: str
    settings: Mapping[str, Any]
    is_example: bool = False


def example_types(method: Method[Any]) -> list[PartType]:
    names = {_("{name} (example)", name=_(name)): settings for name, settings in method.examples.items()}
    return [PartType(name, {"model": name, **settings}, True) for name, settings in names.items()]


def list_types(lab: Lab, method: Method[Any]) -> list[PartType]:
    own = [PartType(name, data) for name, data in lab.records(f"type:{method.info.id}").items()]
    return own + example_types(method)


def find_type(lab: Lab, method: Method[Any], name: str) -> PartType:
    known = list_types(lab, method)
    if found := next((each for each in known if each.name.casefold() == name.casefold()), None):
        lab.require_unaltered(f"type:{method.info.id}", found.name)
        return found
    raise InputError(
        _("Unknown part type “{name}”. Known: {names}", name=name, names="; ".join(each.name for each in known))
    )


def save_type(lab: Lab, method: Method[Any], typed: Mapping[str, Any]) -> str:
    """It is saved under its designation, which is returned."""
    settings = method.parse_settings(typed)
    if not settings.model or settings.model in [example.name for example in example_types(method)]:
        raise InputError(_("Give the type a designation of its own"))
    values = settings.model_dump(mode="json") | settings.limits
    kept = {name: values[name] for name in typed if values.get(name) is not None}
    lab.save_record(AccessLevel.SUPERVISOR, f"type:{method.info.id}", settings.model, kept)
    return str(settings.model)


def remove_type(lab: Lab, method: Method[Any], name: str) -> None:
    lab.save_record(AccessLevel.SUPERVISOR, f"type:{method.info.id}", name, None)
