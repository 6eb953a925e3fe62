"""The real pages on an archive of 100,000 runs, beside one of 1,000. Painting is included."""

from functools import partial

from benchmarks.cloning import COMMON_OWNER, FORMER_OWNER, OTHER_OWNERS, RARE_OWNER, build_archive
from benchmarks.desktop import open_window, paint, turn_until
from benchmarks.figures import Figure
from benchmarks.timing import medians, seconds
from ui.desktop.pages.run import RunPage

SIZES = (1000, 100_000)
SEARCHES = {
    "Search: a rare word, in the oldest run": RARE_OWNER,
    "Search: a common word": COMMON_OWNER,
    "Search: a common word, only in old runs": FORMER_OWNER,
    "Search: two common words, never in one run": f"{OTHER_OWNERS[0]} {COMMON_OWNER}",
    "Search: two digits of a serial number": "47",
    "Search: three digits of a serial number": "471",
}


def visit(window):
    """Milliseconds for each thing that a person does. A search is timed from the end of the pause in typing."""

    def timed(action):
        return 1e3 * seconds(lambda: (action(), paint()))

    def open_run():
        window.show_run(1)
        turn_until(lambda: isinstance(window.page, RunPage))

    window.raise_()
    paint()
    found = {"Opening the list": timed(partial(window.go, "runs"))}
    for what, typed in SEARCHES.items():
        window.page.search.blockSignals(True)
        window.page.search.setText(typed)
        found[what] = timed(window.page.reload)
    found["Opening a run"] = timed(open_run)
    assert not window.page.run.damage
    found["The home page with its agenda"] = timed(partial(window.go, "home"))
    turn_until(lambda: True)
    return found


def measure(folder, sizes=SIZES, repeats=9):
    windows = {size: open_window(str(build_archive(folder / f"{size}.sqlite", size))) for size in sizes}
    small, large = medians({size: partial(visit, window) for size, window in windows.items()}, repeats).values()
    for window in windows.values():
        window.release()
    for what, taken_ms in large.items():  # a search's ratio would only compare how many rows are painted
        yield Figure(
            what,
            taken_ms,
            "ms",
            (f"{sizes[0]:,} runs", small[what]),
            max_ratio=None if what in SEARCHES else 2,
            at_most=100,
        )
