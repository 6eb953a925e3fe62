"""The words that the archive stores for states and events. A released value never changes."""

from enum import StrEnum
from typing import Self


class _StoredWord(StrEnum):
    @classmethod
    def _missing_(cls, value: object) -> Self:
        """A row altered outside the program may hold any word, and must still open to be shown as damaged."""
        foreign = str.__new__(cls, value)
        foreign._name_ = foreign._value_ = str(value)
        return foreign


class RunStatus(_StoredWord):
    """Whether a run is under way, or how it ended. Its verdict is kept apart."""

    RUNNING = "running"
    INTERRUPTED = "interrupted"
    STOPPED = "stopped"
    FINISHED = "finished"


class Review(_StoredWord):
    """Where a run stands with the supervisor."""

    NONE = ""  # there is nothing to review: the run is simulated or unfinished
    PENDING = "pending"
    RETURNED = "returned"
    APPROVED = "approved"
    REPLACED = "replaced"
    ANNULLED = "annulled"


class Origin(_StoredWord):
    """Where a run's readings came from."""

    GUIDED = "guided"
    SIMULATED = "simulated"
    FILE = "file"
    SPARE = "spare"


class EventKind(_StoredWord):
    """What an entry of the audit trail records."""

    CREATED = "created"
    CONNECTED = "connected"
    FOUND_ON = "found_on"
    PAUSED = "paused"
    FAULT = "fault"
    BY_HAND = "by_hand"
    SUPERSEDED = "superseded"
    PART_ADDED = "part_added"
    SERIAL_CORRECTED = "serial_corrected"
    READING_CORRECTED = "reading_corrected"
    TIME_GAP = "time_gap"
    POSTPONED = "postponed"
    CHOSEN = "chosen"
    INTERRUPTED = "interrupted"
    STOPPED = "stopped"
    RESUMED = "resumed"
    UNSAFE = "unsafe"
    FINISHED = "finished"
    AMENDED = "amended"
    WITHDRAWN = "withdrawn"
    RETURNED = "returned"
    APPROVED = "approved"
    ISSUED = "issued"
    REPLACED = "replaced"
    ANNULLED = "annulled"
    DOCUMENT_ANNULLED = "document_annulled"
    DOCUMENT_REPLACED = "document_replaced"
    NUMBERS_RESERVED = "numbers_reserved"
    EXPORTED = "exported"
    REGISTERED = "registered"
    RECORD_REFUSED = "record_refused"  # these three are about a verification's record in ФГИС «Аршин»
    RECORD_DESCRIBED = "record_described"
    RECORD_SETTLED = "record_settled"
    RECORD = "record"
    RESTORED = "restored"
    DAMAGE_ACCEPTED = "damage_accepted"
    STEP_DONE = "step_done"
    READINGS = "readings"


class RunState:
    """What follows from a run's three states, for a whole run and for its line in a list alike."""

    origin: Origin
    status: RunStatus
    review: Review

    @property
    def is_simulated(self) -> bool:
        return self.origin is Origin.SIMULATED

    @property
    def is_running(self) -> bool:
        return self.status is RunStatus.RUNNING

    @property
    def is_finished(self) -> bool:
        return self.status is RunStatus.FINISHED

    @property
    def is_unfinished(self) -> bool:
        """It ended before its last step."""
        return self.status in (RunStatus.INTERRUPTED, RunStatus.STOPPED)

    @property
    def awaits_review(self) -> bool:
        return self.review is Review.PENDING

    @property
    def awaits_approval(self) -> bool:
        """A returned run may be approved as it stands."""
        return self.review in (Review.PENDING, Review.RETURNED)

    @property
    def is_approved(self) -> bool:
        """Its documents are the ones in force."""
        return self.review is Review.APPROVED

    @property
    def is_frozen(self) -> bool:
        """It has been approved or annulled, and can never change again."""
        return self.review in (Review.APPROVED, Review.REPLACED, Review.ANNULLED)

    @property
    def is_annulled(self) -> bool:
        return self.review is Review.ANNULLED
