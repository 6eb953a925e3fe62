"""The roles that a bench may need for a method."""

from typing import Any

from methods.frame.method import Method, Role


def every_role(method: Method[Any]) -> list[Role]:
    """Under the default settings, and under each other value of each choice."""
    usual = method.settings()
    variants = (
        usual.model_copy(update={name: key}) for name, each in method.known_settings.items() for key in each.choices
    )
    return list(dict.fromkeys(role for settings in (usual, *variants) for role in method.roles(settings)))
