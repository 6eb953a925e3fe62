"""Where a test's readings come from."""

from resources.i18n import N_


class Source(str):
    """The simulated bench, a file, a bench set up on the spot, or a saved one. It is remembered as its text."""

    @staticmethod
    def of_bench(name: str) -> "Source":
        return Source(f"bench:{name}") if name else HAND

    @property
    def is_simulated(self) -> bool:
        return self == SIMULATED

    @property
    def is_file(self) -> bool:
        return self == FILE

    @property
    def is_real_bench(self) -> bool:
        return self not in (SIMULATED, FILE)


SIMULATED = Source("simulated")
HAND = Source("hand")
FILE = Source("file")
SOURCE_LABELS = {
    SIMULATED: N_("The simulated bench"),
    HAND: N_("This bench: by hand or connected"),
    FILE: N_("A file or a spreadsheet"),
}
