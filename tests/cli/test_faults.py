"""Choosing the simulated bench."""

import pytest


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("cycle=1", "Unknown fault “cycle”"),
        ("cycle_k=-1", "cannot be “-1”"),
        ("cycle_k=nan", "cannot be"),
        ("cycle_k", "cannot be"),
    ],
)
def test_a_bad_fault_is_refused_and_no_run_is_stored(cli, fault, cause):
    assert cause in cli.refusal("simulate", "pairing", "--fault", fault)
    assert cli.json("runs") == []


def test_a_bench_beyond_the_allowance_stops_with_the_cause(cli):
    code, _out, errors = cli.call("simulate", "pairing", "--preset", "ideal", "--fault", "cycle_k=0,2")
    assert code != 0
    assert "and the method allows 40 mK" in errors
