"""Medians of interleaved repeats, so that a busy moment of the machine falls on every contestant alike."""

import statistics
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MEGABYTE = 1e6


def seconds(action, *arguments):
    began_s = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - began_s


def medians(contestants, repeats, warm_up=1):
    """Each contestant returns a number, or a dict of them. The warm-up rounds fill the caches and are not counted."""
    rounds = [{name: measure() for name, measure in contestants.items()} for _round in range(warm_up + repeats)]
    return {name: _median([each[name] for each in rounds[warm_up:]]) for name in contestants}


def _median(results):
    if isinstance(results[0], dict):
        return {key: statistics.median(each[key] for each in results) for key in results[0]}
    return statistics.median(results)
