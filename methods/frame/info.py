"""A method's name card. The home page shows it before anything heavy is imported."""

from dataclasses import dataclass

from resources.i18n import N_


@dataclass(frozen=True)
class MethodInfo:
    """A method's name card."""

    id: str
    title: str
    standard: str
    summary: str
    job_of: str = ""  # the method whose wizard offers this one as one of its jobs
    job_title: str = ""
    has_spares: bool = False  # its wizard also finds a spare among the parts left over
    short_title: str = ""  # for the side bar and the list of runs, where the title does not fit
    parts_listed: str = N_("Parts in this run: {count}. Serial numbers: {serials}")  # said back before the start
    standard_title: str = ""  # as the standard itself has it; without one, documents cite the designation alone
