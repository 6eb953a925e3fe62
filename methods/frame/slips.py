"""Finding a mistyped or misread figure among repeated readings of one quantity."""

import math
import statistics
from collections.abc import Sequence

FEWEST_FELLOWS = 3


def doubtful_readings(values: Sequence[float], floor: float = 0.0) -> dict[int, float]:
    """The readings that lie far from their fellows: by index, how far each is from the fellows' mean.

    A distance within `floor` is never doubtful. Scatter that is wide throughout singles out nobody. Two readings are
    named only if they disagree with each other as well, since two that agree may be the truth.
    """
    if len(values) <= FEWEST_FELLOWS or not all(map(math.isfinite, values)):
        return {}
    middle = statistics.median(values)
    nearest_first = sorted(range(len(values)), key=lambda index: abs(values[index] - middle))
    for count in (2, 1):
        fellows = [values[index] for index in nearest_first[:-count]]
        if len(fellows) < FEWEST_FELLOWS:
            continue
        mean = statistics.fmean(fellows)
        distances = {index: values[index] - mean for index in sorted(nearest_first[-count:])}
        gaps = [abs(distance) for distance in distances.values()]
        if count == 2:
            gaps.append(max(distances.values()) - min(distances.values()))
        if min(gaps) > max(count**2 * _reach(fellows, mean), floor):
            return distances
    return {}


def _reach(fellows: Sequence[float], mean: float) -> float:
    """How far one more honest reading may lie. A few readings can lie close together by chance, so it is wider then."""
    count = len(fellows)
    deviation = math.sqrt(sum((each - mean) ** 2 for each in fellows) / (count - 1))
    return (5 + 30 / (count - 1) ** 2) * deviation * math.sqrt(1 + 1 / count)
