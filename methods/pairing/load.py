"""A load: the sensors that stand in a bath together, and the watch on the bath while they are read."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from methods.pairing.settings import BATH_MOVED_K, BATH_WATCH_S
from resources.i18n import Text, text


@dataclass(frozen=True)
class Sensor:
    """One sensor on one channel. In a batch it is a part by itself; in a pair that came whole it is half of one."""

    part: str
    label: Text | str = field(compare=False)
    pipe: str = ""

    @property
    def row(self) -> dict[str, str]:
        """What names it in a reading."""
        return {"serial": self.part, "pipe": self.pipe} if self.pipe else {"serial": self.part}

    @property
    def title(self) -> Text:
        return text("No. {serial}", serial=self.label)


SensorsOf = Callable[[str], Sequence[Sensor]]  # by a part's serial number


def single_sensor(serial: str) -> list[Sensor]:
    return [Sensor(serial, serial)]


def loads_of(serials: Sequence[str], sensors_of: SensorsOf, channels: int) -> list[list[Sensor]]:
    """As many whole parts as there are channels for; with no channels listed, all at once."""
    parts = [sensors_of(serial) for serial in serials]
    size = max(channels // len(parts[0]), 1) if channels and parts else max(len(parts), 1)
    return [[each for part in parts[start : start + size] for each in part] for start in range(0, len(parts), size)]


class BathMoved(Exception):
    """The reference has left the band that it kept while the bath was awaited."""

    def __init__(self, moved_k: float) -> None:
        super().__init__(moved_k)
        self.moved_k = moved_k


class BathWatch:
    """The reference's readings of the last few minutes. A slow creep is allowed, however long the load takes."""

    def __init__(self) -> None:
        self._recent: deque[tuple[float, float]] = deque()

    def see(self, now_s: float, t_k: float) -> None:
        while len(self._recent) > 1 and self._recent[0][0] < now_s - BATH_WATCH_S:
            self._recent.popleft()
        moved_k = max((abs(t_k - earlier_k) for _then_s, earlier_k in self._recent), default=0.0)
        if moved_k > BATH_MOVED_K:
            raise BathMoved(moved_k)
        self._recent.append((now_s, t_k))
