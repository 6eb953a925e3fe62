"""The list of methods. A new standard is one sub-package, with INFO and definition.METHOD, and one line here."""

import importlib
from functools import cache
from typing import TYPE_CHECKING, Any

from methods.frame.info import MethodInfo
from resources.errors import InputError
from resources.i18n import _

if TYPE_CHECKING:
    from methods.frame.method import Method

PACKAGES = [
    "methods.power",
    "methods.coupling",
    "methods.cold",
    "methods.thermometer",
    "methods.pairing",
    "methods.direct",
    "methods.pair_verification",
]


def method_infos() -> dict[str, MethodInfo]:
    infos = (importlib.import_module(package).INFO for package in PACKAGES)
    return {info.id: info for info in infos}


@cache
def load_method(method_id: str) -> "Method[Any]":
    packages = dict(zip(method_infos(), PACKAGES, strict=True))
    if method_id not in packages:
        raise InputError(_("Unknown method “{name}”. Known: {names}", name=method_id, names=", ".join(packages)))
    method: Method[Any] = importlib.import_module(f"{packages[method_id]}.definition").METHOD
    return method
