"""The cryogenic drivers on the bench page."""

from tests import mocks
from tests.drivers.backing import Dial


def test_a_cryostat_behind_a_prologix_adapter_is_chosen_and_tried(person):
    with mocks.serve(mocks.Prologix({12: mocks.LakeShore372(Dial(77.35))})) as served:
        person.click("Equipment")
        person.open_tab("Benches")
        person.fill(method="thermometer")
        offered = {
            "readout": ("fluke-1502a", "fluke-1529"),
            "reference": ("lakeshore-218", "lakeshore-224"),
            "cryostat": ("cryocon", "lakeshore-372"),
        }
        for role, drivers in offered.items():
            for driver in drivers:
                person.fill(**{f"{role}.driver": driver})
                assert person.field(f"{role}.driver").chosen == driver
        person.fill(**{"cryostat.address": f"PROLOGIX::12::{served.address}"})
        person.press(person.field("cryostat.test"))
        person.wait(lambda: "77.35" in person.words())
        assert "MODEL372" in person.words()
        trial = person.dialog.worker
        person.click("Close")
        trial.join()
