"""Mock instruments on loopback TCP or a pseudo-terminal, each backed by an object that fills a role.

with serve(Keithley2400(source), Faults(rate=0.01, seed=7)) as server:
    driver = connections.open("keithley-2400", server.address, Kind.SOURCE, server.options)
"""

from tests.mocks.cryogenic import Cryocon, Fluke1502, Fluke1529, LakeShore218, LakeShore224, LakeShore372
from tests.mocks.faults import ALL_FAULTS, Fault, Faults
from tests.mocks.instruments import (
    E3631A,
    HartBath,
    Keithley2182,
    Keithley2400,
    Keithley2700,
    Keysight3446x,
    Keysight34401A,
    LakeShore336,
    Meatest,
    MicroK,
    MilliK,
    Prs200,
)
from tests.mocks.prologix import Prologix
from tests.mocks.server import HAS_PTY, Server, serve
from tests.mocks.transcript import Transcript

__all__ = [
    "ALL_FAULTS",
    "E3631A",
    "HAS_PTY",
    "Cryocon",
    "Fault",
    "Faults",
    "Fluke1502",
    "Fluke1529",
    "HartBath",
    "Keithley2182",
    "Keithley2400",
    "Keithley2700",
    "Keysight3446x",
    "Keysight34401A",
    "LakeShore218",
    "LakeShore224",
    "LakeShore336",
    "LakeShore372",
    "Meatest",
    "MicroK",
    "MilliK",
    "Prologix",
    "Prs200",
    "Server",
    "Transcript",
    "serve",
]
