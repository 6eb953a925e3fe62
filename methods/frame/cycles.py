"""Finding a thermostat's cycle, and taking readings so that it cancels in their mean."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from methods.curves.its90 import Array
from methods.frame.session import Session
from resources.i18n import text

# So many cycles in the record, explaining so much of the variance that settling and creep leave. A short record must
# fit closely, or a bend of a slower cycle would pass for a cycle.
EVIDENCE = ((1.6, 0.95), (2.2, 0.7), (3.5, 0.5))
LEAST_CONFIRMED = 0.8  # for a period that was met before, of which one cycle will do


def find_period_s(
    times_s: Sequence[float], values: Sequence[float], least_span: float, expected_s: float | None = None
) -> float | None:
    """The period of a cycle that spans at least so much, on top of a settling and a creep."""
    length_s = times_s[-1] - times_s[0]
    if len(times_s) < 12 or length_s <= 0:
        return None
    shares = (np.array(times_s) - times_s[0]) / length_s
    baseline, _triangle = np.linalg.qr(np.array([shares**0, shares, np.exp(-3 * shares), np.exp(-9 * shares)]).T)
    rest = np.array(values) - values[-1]
    rest -= baseline @ (baseline.T @ rest)
    if np.ptp(rest) < least_span / 2:
        return None
    if expected_s and length_s >= expected_s:
        (explained,) = _explained(shares, baseline, rest, np.array([length_s / expected_s]))
        if explained >= LEAST_CONFIRMED and length_s < 2.2 * expected_s:
            return expected_s
    counts = np.arange(1.0, len(times_s) / 2, 0.25)
    near = counts[np.argmax(_explained(shares, baseline, rest, counts))] + np.linspace(-0.2, 0.2, 21)
    explained = _explained(shares, baseline, rest, near)
    count = float(near[np.argmax(explained)])
    is_evident = any(count >= cycles and explained.max() >= share for cycles, share in EVIDENCE)
    return length_s / count if is_evident else None


def _explained(shares: Array, baseline: Array, rest: Array, counts: Array) -> Array:
    """For each count of cycles in the record, the share of the rest's variance that a sine wave explains."""
    angles = math.tau * np.outer(counts, shares)
    sines, cosines = (waves - waves @ baseline @ baseline.T for waves in (np.sin(angles), np.cos(angles)))
    sines /= np.linalg.norm(sines, axis=1, keepdims=True)
    cosines -= sines * (sines * cosines).sum(axis=1, keepdims=True)
    cosines /= np.linalg.norm(cosines, axis=1, keepdims=True)
    explained: Array = ((sines @ rest) ** 2 + (cosines @ rest) ** 2) / (rest @ rest)
    return explained


def spread(session: Session, period_s: float | None, count: int) -> Iterator[int]:
    """Count from 1, waiting in between so that the rounds fall on evenly spaced phases of the cycle."""
    start_s = session.clock.now_s()
    yield 1
    spacing_s = _spacing_s(period_s, count, session.clock.now_s() - start_s) if period_s else 0.0
    for done in range(1, count):
        if (left_s := start_s + done * spacing_s - session.clock.now_s()) > 0:
            session.wait(left_s, text("The readings are spread over the thermostat's cycle"))
        yield done + 1


def _spacing_s(period_s: float, count: int, round_s: float) -> float:
    """A round that is too long for the next phase skips some, in a stride that still visits each one."""
    stride = max(math.ceil(round_s * count / period_s), 1)
    while math.gcd(stride, count) != 1:
        stride += 1
    return stride * period_s / count
