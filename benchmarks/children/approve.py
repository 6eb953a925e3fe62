"""`ARCHIVE RUN open|approve`: prints how long it took, and each hold of the write lock."""

import json
import sys
import time
from contextlib import contextmanager

from app import review
from app.lab.lab import Lab
from app.runs.finding import load_run

lab, run_id, locks_s = Lab.open(sys.argv[1]), int(sys.argv[2]), []
writing = lab.archive.writing


@contextmanager
def timed():
    with writing() as connection:
        taken_s = time.perf_counter()
        yield connection
    locks_s.append(time.perf_counter() - taken_s)


lab.archive.writing = timed
began_s = time.perf_counter()
if sys.argv[3] == "approve":
    review.approve(lab, run_id)
seconds = time.perf_counter() - began_s
run = load_run(lab, run_id)
print(
    json.dumps({"seconds": seconds, "locks_s": locks_s, "documents": len(run.issued), "parts": len(run.result.items)})
)
