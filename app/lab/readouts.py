"""What is known of a bench's readout before any link is opened."""

from pathlib import Path

from app.lab.benches import BY_HAND, RoleAssignment
from instruments.hand import stated_cancels_emf
from instruments.visa import description
from instruments.visa.models import find_model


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
