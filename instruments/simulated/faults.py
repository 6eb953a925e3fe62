"""What is wrong with a simulated bench, fault by fault."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from resources.errors import InputError
from resources.i18n import _

Preset = Literal["ordinary", "ideal"]


class Faults(BaseModel):
    """The size of each fault. The defaults are the ideal bench, whose instruments only err within their class."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    # The chamber, bath or cryostat.
    settling_s: float = Field(90.0, ge=1, le=3600)  # its time constant
    cycle_k: float = Field(0.0, ge=0, le=10)  # peak to peak
    cycle_period_s: float = Field(240.0, ge=5, le=7200)
    cycle_shape: Literal["sine", "triangle", "sawtooth"] = "sine"
    creep_k_per_min: float = Field(0.0, ge=-1, le=1)  # from the moment that a set point is given
    wander_k: float = Field(0.0, ge=0, le=1)  # rms, 1/f
    air_noise_k: float = Field(0.0, ge=0, le=1)  # rms, over seconds
    set_point_error_k: float = Field(0.0, ge=-10, le=10)  # its own sensor shows this
    sensor_error_k: float | None = Field(None, ge=-10, le=10)  # its own sensor hides this; by default within 30 mK
    gradient_k: float = Field(0.0, ge=0, le=1)  # each channel lies within ± this of the reference
    load_drift_k_per_min: float = Field(0.0, ge=-2, le=2)  # from the first reading of a part at a set point

    # The resistance readout.
    reading_s: float = Field(2.0, ge=0.01, le=120)
    readout_noise_ohm: float = Field(5e-8, ge=0, le=1)  # rms
    thermal_emf_v: float = Field(0.0, ge=-1e-3, le=1e-3)  # each channel has from half of this to all of it
    cancels_emf: bool = True

    # The reference thermometer.
    reference_law: Literal["constant", "independent", "smooth"] = "constant"
    reference_bound_mk: float | None = Field(None, gt=0, le=1e4)  # as registered; by default the method's own
    reference_share: float = Field(0.9, ge=0, le=10)  # its error is drawn within this share of the bound
    reference_error_mk: float | None = Field(None, ge=-1e4, le=1e4)  # a constant error instead of the drawn one
    reference_lag_s: float = Field(0.0, ge=0, le=120)
    reference_noise_k: float = Field(1.5e-5, ge=0, le=1)  # rms

    # The thermistor and its bridge.
    lead_ohm: float = Field(0.0, ge=0, le=1e3)  # both leads together
    supply_series_ohm: float = Field(0.0, ge=0, le=1e5)
    source_offset_v: float = Field(0.0, ge=-1, le=1)
    source_noise_pct: float = Field(0.0, ge=0, le=10)  # rms, 1/f
    bridge_emf_v: float | None = Field(None, ge=-1e-2, le=1e-2)  # by default within 3 µV
    holder_share: float = Field(0.0, ge=0, le=0.9)  # of the bead's rise, which follows the second time constant
    holder_time_s: float = Field(120.0, ge=0.1, le=3600)
    curvature: float = Field(0.0, ge=0, le=3)  # of ln R against 1/T; 1 is that of a usual bead


# A method's `Simulation.ordinary` adds its thermostat and leads, which only a procedure written for them copes with.
ORDINARY: Mapping[str, Any] = {
    "cycle_period_s": 120.0,
    "thermal_emf_v": 3e-6,
    "reference_law": "smooth",
    "reference_lag_s": 2.0,
    "supply_series_ohm": 1.0,
    "source_offset_v": 0.001,
    "source_noise_pct": 0.01,
    "holder_share": 0.03,
    "holder_time_s": 30.0,
    "curvature": 1.0,
}


def parse_faults(sizes: Mapping[str, Any]) -> Faults:
    try:
        return Faults.model_validate(sizes)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
    if name not in Faults.model_fields:
        raise InputError(_("Unknown fault “{name}”. Known: {names}", name=name, names=", ".join(Faults.model_fields)))
    raise InputError(_("The fault {name} cannot be “{typed}”", name=name, typed=str(sizes[name])))
