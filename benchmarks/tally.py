"""Counting a method's verdicts against what its simulated parts really are."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Tally:
    """One row of the table in docs/validation.md."""

    name: str
    counts: Counter = field(default_factory=Counter)
    false_seeds: list = field(default_factory=list)

    def add(self, is_good, verdict, seed):
        self.counts[is_good, verdict] += 1
        if verdict == ("fail" if is_good else "pass"):
            self.false_seeds.append(seed)

    def parts(self, is_good):
        return sum(count for (was_good, _verdict), count in self.counts.items() if was_good == is_good)

    @property
    def row(self):
        unjudged = sum(count for (_is_good, verdict), count in self.counts.items() if verdict not in ("pass", "fail"))
        cells = (self.parts(True), self.counts[True, "fail"], self.parts(False), self.counts[False, "pass"], unjudged)
        return f"| {self.name} | {' | '.join(map(str, cells))} |"


HEADING = "| Method | Good parts | False fails | Bad parts | False passes | No verdict |\n|---|---|---|---|---|---|"
