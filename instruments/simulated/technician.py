"""A technician who does on the simulated bench what each prompt asks, and reports what is there to see."""

import math
from collections.abc import Mapping
from typing import Any

from instruments.operator import Answer, Prompt
from instruments.roles import OhmRange, Probe
from instruments.simulated.circuit import SHORT
from instruments.simulated.devices import ARM_ERROR_PCT, SOURCE_ERROR_PCT
from instruments.simulated.world import World

ROOM = {"ambient_c": 20.4, "humidity_pct": 55.0, "pressure_kpa": 100.2}
PATIENCE_S = 120.0
TIME_CONSTANTS_TO_SETTLE = 20


class SimulatedTechnician:
    """The operator of the simulated bench."""

    def __init__(self, world: World, devices: Mapping[str, Any]) -> None:
        self.world = world
        self.devices = devices

    def ask(self, prompt: Prompt) -> Answer:
        seen: Answer = {**ROOM, **self._do(prompt.key, prompt.about)}
        answer: Answer = {"choice": seen.get("choice", next(iter(prompt.choices), ""))}
        for entry in prompt.entries:
            known = entry.default if entry.default is not None else seen.get(entry.key)
            answer[entry.key] = True if entry.kind == "tick" else known
        return answer

    def _do(self, action: str, about: Mapping[str, Any]) -> Answer:
        world = self.world
        device = self.devices.get(about.get("role", ""))
        match action:
            case "connect_bead" | "short_leads":
                if "serial" in about:
                    world.mount_bead(about["serial"])
                else:
                    world.mount(SHORT)
                world.ratio = about.get("ratio", 1.0)
                world.series_ohm = about.get("series_ohm", 0.0)
            case "connect_channels":
                world.channels |= {number: world.make_specimen(serial) for number, serial in about["channels"].items()}
                world.channels |= {
                    number: world.channels[number].members[name] for number, name in about.get("members", {}).items()
                }
                return {f"r0_{number}": each.findings.get("r0_ohm") for number, each in world.channels.items()}
            case "immerse":
                world.cell_k = about.get("cell_k")
                world.is_cycled = about["is_cycled"]
                world.settled_k = max(world.settled_k, (world.cell_k or 0.0) - 2)  # a cell is entered precooled
            case "examine":
                return dict(world.make_specimen(about["serial"]).findings)
            case "bad_lead":
                return {"choice": "set_aside"}
            case "fault":
                return {"choice": "retry" if about["attempt"] <= about["worth_trying"] else "stop"}
            case "next_part":
                return {"choice": "finish"}
            case _ if device is not None:
                return self._operate(action, device, about)
        return {}

    def _operate(self, action: str, device: Any, about: Mapping[str, Any]) -> Answer:
        world = self.world
        match action:
            case "set_voltage" | "switch_off":
                device.set_voltage(about["value"], math.inf)
            case "set_resistance":
                device.set_resistance(about["value"])
            case "set_temperature":
                device.set_temperature(about["value"])
                world.advance(TIME_CONSTANTS_TO_SETTLE * world.block_time_constant_s)
            case "trim_supply":
                device.set_voltage(world.balancing_supply_v() / device.gain(SOURCE_ERROR_PCT), math.inf)
                world.advance(PATIENCE_S)
            case "trim_arm":
                world.advance(PATIENCE_S)
                decades_ohm = max(round(world.balancing_arm_ohm() / device.gain(ARM_ERROR_PCT), 2), device.step_ohm)
                device.set_resistance(decades_ohm)
                return {"value": decades_ohm}
            case "choose_range":
                allowed: list[OhmRange] = [each for each in device.ranges if each.current_a <= about["max_a"]]
                device.select_range(allowed[0])
                return {"current_ma": 1e3 * allowed[0].current_a}
            case "read" if "channel" in about:
                return {"value": device.read(Probe(about["channel"], "", math.inf), about["current_ma"])}
            case "read":
                is_moving = abs(world.settled_k - world.target_k) > 1e-6
                world.advance(TIME_CONSTANTS_TO_SETTLE * world.block_time_constant_s if is_moving else PATIENCE_S)
                return {"value": device.read() * about.get("scale", 1.0) + about.get("offset", 0.0)}
        return {}
