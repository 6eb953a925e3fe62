"""Stepping into a run at a chosen moment, without threads or timing."""

from contextlib import closing

from app.lab.lab import Lab
from app.runs.finding import load_run
from tests.mocks.bench import BenchClock

QUICK_BEAD = {"soak_min": 0, "chamber_c": 20.4, "measure_leads": False}


class Technician:
    """The simulated one, except where a handler for the prompt's key returns a choice or an answer."""

    def __init__(self, simulated):
        self._simulated = simulated
        self.prompts, self.on = [], {}

    def ask(self, prompt):
        self.prompts.append(prompt)
        answer = self.on[prompt.key](prompt) if prompt.key in self.on else None
        return self._simulated.ask(prompt) if answer is None else {"choice": answer} if type(answer) is str else answer

    def asked(self, key):
        return [prompt for prompt in self.prompts if prompt.key == key]


def attach(runner, mocks=None):
    runner.operator = Technician(mocks or runner.simulated.technician)
    if mocks:
        runner.clock = BenchClock(mocks, runner._control)
    return runner


def once(runner, is_due, action):
    """Do the action at the first wait at which the condition holds."""
    sleep, is_done = runner.clock.sleep, False

    def watching(seconds):
        nonlocal is_done
        if not is_done and is_due():
            is_done = True
            action()
        sleep(seconds)

    runner.clock.sleep = watching


def unanswered(runner, meanwhile=lambda: None):
    """A handler for an alarm that nobody is there to answer."""

    def wait(prompt):
        meanwhile()
        runner._control.sleep(30)
        raise AssertionError(f"The run waits for a person: {prompt.instruction}")

    return wait


def stop(runner):
    runner.stop()


def cut_off(runner):
    """As if its process had died: the system frees its locks."""
    runner._ownership.release()
    runner._reservation.release()


def silence(server):
    """A pulled cable: nothing is obeyed or answered. Returns the function that plugs it in again."""
    server.instrument.answer = lambda command: None
    return lambda: vars(server.instrument).pop("answer", None) and None


def reopened(runner):
    with closing(Lab.open()) as lab:
        return load_run(lab, runner.run.id)


def finished(runner):
    runner.drive()
    assert (runner.progress().status, runner.progress().crash) == ("finished", None), runner.progress().messages
    return reopened(runner)


def kinds(run):
    return [event.kind for event in run.history]


def is_true(run, truth, name, error_name):
    return all(
        abs(item.values[name] / truth(item.serial)[name] - 1) <= item.values[error_name] / 100
        for item in run.result.items
    )
