"""A run's states in words."""

from resources.i18n import N_, _
from storage.states import Origin, Review, RunState, RunStatus

RUN_STATUS_LABELS = {
    RunStatus.RUNNING: N_("Running"),
    RunStatus.INTERRUPTED: N_("Interrupted"),
    RunStatus.STOPPED: N_("Stopped"),
    RunStatus.FINISHED: N_("Finished"),
}
REVIEW_LABELS = {
    Review.PENDING: N_("Awaits review"),
    Review.RETURNED: N_("Returned"),
    Review.APPROVED: N_("Approved"),
    Review.REPLACED: N_("Replaced by a correction"),
    Review.ANNULLED: N_("Annulled"),
}
ORIGIN_LABELS = {
    Origin.GUIDED: N_("Guided run"),
    Origin.SIMULATED: N_("Simulated"),
    Origin.FILE: N_("From a file"),
    Origin.SPARE: N_("From the archive's spares"),
}


def state_label(run: RunState) -> str:
    """Its review if it has one, and else its status."""
    return _(REVIEW_LABELS[run.review] if run.review else RUN_STATUS_LABELS[run.status])
