"""What is known of a bench's readout before any link is opened."""

from collections.abc import Sequence
from pathlib import Path

from app.lab.benches import BY_HAND, Bench, RoleAssignment
from instruments.hand import stated_cancels_emf
from instruments.roles import Kind
from instruments.visa import description
from instruments.visa.models import find_model
from methods.frame.method import Role


def cancels_emf(readout: RoleAssignment) -> bool:
    """Whether the readout's own readings are free of thermal EMF. The opened instrument says the same."""
    if readout.driver == BY_HAND:
        return stated_cancels_emf(readout.options)
    model = find_model(readout.driver)
    settings = model.settings(readout.options)
    if "file" in settings:
        _instrument, table = description.load(Path(settings["file"]), "readout")
        return bool(table["cancels_emf"])
    return model.cancels_emf(settings)


def readout_facts(roles: Sequence[Role], bench: Bench) -> dict[str, bool]:
    """What a run keeps of its readout from the start, since a driver's defaults may change later."""
    readouts = [role for role in roles if role.kind is Kind.READOUT and not bench.simulated]
    return {"cancels_emf": cancels_emf(bench.link(readouts[0].name))} if readouts else {}
