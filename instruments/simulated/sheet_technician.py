"""The simulated technician at a sheet, where one instruction stands for several deeds."""

import math
from collections.abc import Mapping
from typing import Any

from instruments.operator import Answer, Prompt
from instruments.roles import Overload
from instruments.simulated.technician import SimulatedTechnician

SET_POINT_CORRECTIONS = 3
SOUND_OHM = (1.0, 1e8)


class _Hopeless(Exception):
    """The part cannot be measured. It holds the fault's code."""


def _require_sound(ohm: float, prefix: str = "") -> None:
    if not SOUND_OHM[0] < ohm < SOUND_OHM[1]:
        raise _Hopeless(prefix + ("open" if ohm > SOUND_OHM[0] else "short"))


class SheetTechnician(SimulatedTechnician):
    """It does what the sheet's instruction says, and then gives the next empty cell."""

    def ask(self, prompt: Prompt) -> Answer:
        if prompt.sheet is None:
            return super().ask(prompt)
        try:
            for action, about in prompt.about.get("deeds", ()):
                self._do(action, about)
            return super().ask(prompt)
        except Overload:
            return {"choice": "set_aside", "fault": "open"}
        except _Hopeless as found:
            return {"choice": "set_aside", "fault": str(found)}

    def _do(self, action: str, about: Mapping[str, Any]) -> Answer:
        match action:
            case "look_up_r0":
                return {"value": self.world.channels[about["channel"]].findings["r0_ohm"]}
            case "wait":
                self.world.advance(about["seconds"])
            case "reach_by_reference":
                set_point_k = about["value"]
                for _correction in range(SET_POINT_CORRECTIONS):
                    super()._do("set_temperature", {"role": about["role"], "value": set_point_k})
                    set_point_k += about["value"] - self.devices["reference"].read()
            case "glance":
                return {"value": self.devices[about["role"]].read() + about["offset"]}
            case "turn_to_null":
                _require_sound(self.world.bead_ohm())
                return super()._do("trim_arm", about)
            case "raise_to_null":
                _require_sound(self.world.bead_ohm())
                if not 0 < self.world.balancing_supply_v() <= about["most_v"]:
                    raise _Hopeless("out_of_reach")
                super()._do("trim_supply", about)
            case "raise_heater":
                self._raise_heater(about["current_a"], about["most_v"])
            case _:
                return super()._do(action, about)
        return {}

    def _raise_heater(self, current_a: float, most_v: float) -> None:
        assert self.world.bead
        _require_sound(heater_ohm := self.world.bead.heater_ohm, "heater_")
        self.devices["heater"].set_voltage(min(current_a * heater_ohm, most_v), math.inf)
