"""The wizard shows U(T) before the start, and offers the points that bring it inside the limit."""

from ui.desktop.widgets.plot import FigureView


def test_the_offered_point_is_added_and_measured(person):
    person.begin("thermometer", "simulated", range="77-373", grade="1")
    person.fill(systematic_mk="2")
    person.wait(lambda: "more than the permitted 10 mK" in person.words())
    (plot,) = person.visible(FigureView)
    assert [series.style for series in plot.figure.series] == ["line", "line", "limit"]
    person.click("Add the points: {points}", points="373 K")
    person.wait(lambda: "stays within" in person.words())
    person.click("Start")
    run = person.follow()
    assert "point:1:373" in run.done_steps
    assert run.item(None).values["worst_uncertainty_mk"] < 10
