"""`forecast`, and what `show` says of an older run."""

import pytest

from app.runs import second_look
from methods.frame.equipment import Equipment
from tests.lab.making import verification

GIVEN = ("--set", "range=77-373", "--set", "grade=1", "--set", "systematic_mk=4")


def test_it_plots_u_against_the_limit_and_says_what_to_set(cli):
    printed = cli.text("forecast", "thermometer", *GIVEN)
    assert "#|#" in printed
    assert '--set "points_k=373"' in printed
    found = cli.json("forecast", "thermometer", *GIVEN)
    assert (found["within_limit"], found["offer"]) == (False, {"points_k": [373]})
    assert found["values"]["worst_uncertainty_mk"] == pytest.approx(15.2, abs=0.2)
    assert cli.json("forecast", "thermometer", *GIVEN, "--set", "points_k=373")["within_limit"]


def test_with_no_bounds_there_is_no_forecast(cli):
    assert "no error bounds" in cli.refusal("forecast", "thermometer")


def test_show_says_what_todays_rules_would(cli, lab, monkeypatch):
    run_id = verification(lab, {"reference": Equipment(name="Ungraded")})
    monkeypatch.setattr(second_look, "software", dict)
    assert "Today's rules would refuse" in cli.text("show", run_id)
    assert "Today's rules would refuse" in cli.json("show", run_id)["warnings"][0]
