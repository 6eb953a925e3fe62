"""A reference whose errors are independent from point to point can cost a sound thermometer its verdict."""

import pytest

from benchmarks.benches import random_trial
from tests.methods.bench import Trial, unmet


def forecast_of(trial):
    return trial.method.forecast(trial.settings, trial.session.standards)


@pytest.mark.parametrize("seed", [71, 99])
def test_the_risk_is_told_before_the_run_and_the_offer_cures_it(seed):
    trial = random_trial("thermometer", seed, serial="001")
    forecast = forecast_of(trial)
    assert "would then get no verdict" in forecast.summary
    assert unmet(trial.run().item) == {"confidence_error": "incomplete"}

    cured = random_trial("thermometer", seed, serial="bad;good", defect="unstable", **forecast.offer.settings)
    assert forecast_of(cured).values["no_verdict_risk"] < forecast.values["no_verdict_risk"] / 5
    assert [item.verdict for item in cured.run().result.items] == ["fail", "pass"]


@pytest.mark.parametrize("given", [{}, {"range": "77-373"}, {"sensor": "rhfe"}])
def test_fine_standards_draw_no_such_warning(given):
    forecast = forecast_of(Trial("thermometer", **given))
    assert forecast.values["no_verdict_risk"] < 0.001
    assert "no verdict" not in forecast.summary
