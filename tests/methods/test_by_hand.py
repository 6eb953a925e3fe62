"""Every role worked by hand, alone and all together, gives what the automatic bench gives."""

from itertools import product

import pytest

from instruments.hand import HandSource, by_hand
from instruments.operator import Entry
from instruments.roles import InstrumentError, Kind
from resources.errors import InputError
from resources.i18n import Text
from tests.methods.bench import Trial, publish

RUNS = [
    ("power-sensitivity", {}, "power_mw", 0.0187),
    ("power-sensitivity", {"by": "current"}, "power_mw", 0.026),
    ("thermal-coupling", {}, "coupling", 0.0118),
    ("cold-resistance", {}, "resistance_ohm", 0.009),
    ("cold-resistance", {"ratio": 10}, "resistance_ohm", 0.009),
    ("cold-resistance", {"by": "ohmmeter"}, "resistance_ohm", 0.007),
    ("thermometer", {"grade": 0, "reverse_current": "yes"}, "rtpw_ohm", 4e-6),
    ("thermometer", {"sensor": "rhfe"}, "w_4k2", 2e-4),
    ("pairing", {"count": 4}, "r0_ohm", 3e-5),
    ("direct-dt", {}, "dt_exact_k", 1e-3),
    ("direct-dt", {"by": "voltage", "scale_v": 5}, "dt_exact_k", 1e-3),
]


@pytest.mark.parametrize(("method", "given", "value", "tolerance"), RUNS)
def test_any_role_can_be_worked_by_hand(method, given, value, tolerance):
    for hand in [True, *([role.name] for role in Trial(method, **given).roles)]:
        trial = Trial(method, hand=hand, **given).run()
        assert trial.result.verdict in ("pass", "measured"), hand
        assert trial.item.values[value] == pytest.approx(trial.truth()[value], rel=tolerance), hand
        assert not any(trial.world.volts.values())
    publish(trial.method, trial.settings, trial.result)


def count_the_technicians_null(trial):
    """The help only brings the decades near. The technician makes the null, so the simulator must be told of it."""
    ask = trial.bench.technician.ask

    def answer(prompt):
        answered = ask(prompt)
        was_helped = any(each.key == "set_voltage" for each in trial.prompts)
        if was_helped and "help" in prompt.choices and not trial.world.nulls:
            trial.session.live.balanced()
        return answered

    trial.bench.technician.ask = answer


@pytest.mark.parametrize(("method", "given", "value", "tolerance"), RUNS[:5])
def test_the_search_leads_to_each_null_on_request(method, given, value, tolerance):
    for seed, meter in [*product(range(10), ["pointer"]), *product(range(3), ["voltmeter"])]:
        trial = Trial(method, seed, hand=True, null_meter=meter, **given)
        trial.takes_help = True
        if method == "cold-resistance":
            count_the_technicians_null(trial)
        trial.run()
        assert trial.item.values[value] == pytest.approx(trial.truth()[value], rel=tolerance)
        assert any(prompt.key == "set_voltage" for prompt in trial.prompts)
        assert max(null["peak_power_ratio"] for null in trial.world.nulls) <= 1.05


def test_a_pointer_meter_needs_hands():
    assert "by hand" in Trial("power-sensitivity", null_meter="pointer").problems()[0]


class Operator:
    def __init__(self, answer):
        self.answer, self.said = answer, []

    def ask(self, prompt):
        self.said.append(str(prompt.instruction))
        return self.answer


def test_the_technician_is_told_which_way_to_turn_and_by_how_much():
    source = HandSource(operator := Operator({"choice": ""}), "supply", Text("Supply"))
    source.set_voltage(1.5, 0.1)
    source.set_voltage(1.2, 0.1)
    assert "raise it slowly to 1.5 V" in operator.said[0]
    assert "down by 0.3 V, to 1.2 V" in operator.said[1]


def test_a_source_counts_as_on_until_somebody_says_that_it_is_off():
    source = HandSource(Operator({}), "supply", Text("Supply"), level_v=2.0)
    with pytest.raises(InstrumentError):
        source.make_safe()
    assert source.output_v() == 2.0


@pytest.mark.parametrize(
    ("role", "kind", "typed", "read"),
    [
        ("ammeter", Kind.AMMETER, 7.3, 0.0073),
        ("detector", Kind.VOLTMETER, -2, -0.002),
        ("bath", Kind.THERMOSTAT, 25, 298.15),
    ],
)
def test_typed_readings_come_in_the_unit_of_the_role(role, kind, typed, read):
    assert by_hand(Operator({"value": typed}), role, Text(role), kind).read() == pytest.approx(read)


@pytest.mark.parametrize("typed", ["", "abc", "11", "9.9e37"])
def test_an_entry_refuses_what_is_not_a_believable_number(typed):
    with pytest.raises(InputError):
        Entry("value", Text("U"), bounds=(0, 10)).parse(typed)
