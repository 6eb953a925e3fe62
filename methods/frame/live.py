"""What a running test shows. The worker writes it; the window looks at it ten times a second."""

import threading
from dataclasses import dataclass

from instruments.sheet import FilledSheet
from resources.i18n import Text, text

MAX_PLOTTED_POINTS = 1000

Sample = tuple[float, float]


class Trace:
    """A curve of any length in bounded memory. Old samples merge into buckets that keep their extremes."""

    def __init__(self) -> None:
        self._kept: list[Sample] = []
        self._filling: list[Sample] = []
        self._filled = 0
        self._bucket_size = 2

    def add(self, time_s: float, value: float) -> None:
        self._filling = [*_extremes(self._filling), (time_s, value)]
        self._filled += 1
        if self._filled < self._bucket_size:
            return
        self._kept += _extremes(self._filling)
        self._filling = []
        self._filled = 0
        if len(self._kept) > MAX_PLOTTED_POINTS:
            kept = self._kept
            self._kept = [sample for start in range(0, len(kept), 4) for sample in _extremes(kept[start : start + 4])]
            self._bucket_size *= 2

    def samples(self) -> list[Sample]:
        return self._kept + self._filling


def _extremes(samples: list[Sample]) -> list[Sample]:
    if len(samples) <= 2:
        return samples
    by_value = sorted(samples, key=lambda sample: sample[1])
    return sorted((by_value[0], by_value[-1]))


@dataclass(frozen=True)
class Gauge:
    """The quantity that the live view shows, and its band."""

    quantity: Text
    unit: str
    band: tuple[float, float] | None = None
    is_null: bool = False


@dataclass(frozen=True)
class Snapshot:
    """The live view at one moment."""

    revision: int
    status: Text | None
    seconds_left: float | None
    gauge: Gauge | None
    samples: list[Sample]
    marks: list[Sample]
    channels: dict[str, str]
    sheet: FilledSheet | None = None  # the one that connected instruments are filling


class Live:
    """What a step shows while it works. The worker writes it, and a face takes snapshots."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._status: Text | None = None
        self._seconds_left: float | None = None
        self._gauge: Gauge | None = None
        self._trace = Trace()
        self._marks: list[Sample] = []
        self._channels: dict[str, str] = {}
        self._sheet: FilledSheet | None = None
        self.revision = self.plotted_count = 0

    def say(self, status: Text | None, seconds_left: float | None = None) -> None:
        with self._lock:
            self._status = status
            self._seconds_left = seconds_left
            self.revision += 1

    @property
    def seconds_left(self) -> float | None:
        return self._seconds_left

    def watch(self, gauge: Gauge) -> None:
        """Start a new curve."""
        with self._lock:
            self._status = None
            self._gauge = gauge
            self._trace = Trace()
            self._marks = []
            self._channels = {}
            self._sheet = None
            self.revision += 1

    def show_sheet(self, sheet: FilledSheet | None) -> None:
        with self._lock:
            self._sheet = sheet
            self.revision += 1

    def plot(self, time_s: float, value: float) -> None:
        with self._lock:
            self._trace.add(time_s, value)
            self.plotted_count += 1
            self.revision += 1

    def set_band(self, low: float, high: float) -> None:
        with self._lock:
            if gauge := self._gauge:
                self._gauge = Gauge(gauge.quantity, gauge.unit, (low, high), gauge.is_null)

    def mark(self) -> None:
        """Mark the newest sample as a try or a reading."""
        with self._lock:
            self._marks = [*self._marks[-199:], *self._trace.samples()[-1:]]
            self.revision += 1

    def show_channel(self, label: str, reading: str) -> None:
        with self._lock:
            self._channels[label] = reading
            self.revision += 1

    def balanced(self) -> None:
        """The null that is being watched has been found."""
        self.say(text("Balanced"))

    def snapshot(self) -> Snapshot:
        with self._lock:
            return Snapshot(
                self.revision,
                self._status,
                self._seconds_left,
                self._gauge,
                self._trace.samples(),
                list(self._marks),
                dict(self._channels),
                self._sheet,
            )
