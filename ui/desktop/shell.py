"""What pages may ask of the main window. It imports no page, so that no page need know another."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING, Protocol

from PySide6.QtWidgets import QWidget

if TYPE_CHECKING:  # SQLAlchemy is slow to import
    from app.lab.lab import Lab
    from app.runs.run import Run


class Need(IntEnum):
    """What a test wants of a person, in rising urgency."""

    NOTHING = 0
    A_LOOK = 1  # it has ended out of view
    AN_ANSWER = 2
    HELP = 3  # an alarm


@dataclass(frozen=True)
class Standing:
    """What an open test tells the window of itself."""

    title: str
    parts: str
    state: str
    need: Need = Need.NOTHING
    call: str = ""  # what the person is needed for
    time_left: str = ""
    is_running: bool = False

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.title, self.parts)))


class Shell(Protocol):
    """The open archive, and the ways from one page to another."""

    lab: "Lab"

    def window(self) -> QWidget:
        """The parent of dialogs."""

    def show_home(self) -> None: ...

    def show_run(self, run_id: int) -> None: ...

    def show_part(self, serial: str) -> None: ...

    def show_review_queue(self) -> None: ...

    def show_register_queue(self) -> None: ...

    def show_recall_list(self) -> None: ...

    def start_test(self, method_id: str, *, serial: str = "", like: "Run | None" = None) -> None:
        """Open a wizard: blank, for a known part, or with another run's settings."""

    def find_spare(self, method_id: str, serial: str = "", pipe: str = "") -> None:
        """With a survivor's serial number, the search starts at once."""

    def resume_run(
        self, method_id: str, run_id: int, repeats: Mapping[str, str] | None = None, next_part: str = ""
    ) -> None: ...

    def require_idle(self) -> None:
        """Raise UserError, with their names, while any tests are running."""

    def choose_user(self) -> None: ...


class SettingsShell(Shell, Protocol):
    """For the few tabs that change the archive, the person or the look of the whole window."""

    location: str | None

    def open_archive(self) -> None: ...

    def forget_tests(self) -> None: ...

    def show_user(self) -> None: ...

    def rebuild(self) -> None: ...
