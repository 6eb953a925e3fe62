"""The simulated technician at a sheet, where one instruction stands for several deeds."""

from collections.abc import Mapping
from typing import Any

from instruments.operator import Answer, Prompt
from instruments.roles import Overload
from instruments.simulated.technician import SimulatedTechnician

SET_POINT_CORRECTIONS = 3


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
            return {"choice": "set_aside"}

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
            case _:
                return super()._do(action, about)
        return {}
