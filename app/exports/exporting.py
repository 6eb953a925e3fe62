"""The export formats, and writing runs in one of them."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.exports import arshin, dcc, fsa, lakeshore, spreadsheets
from app.exports.plan import Plan, PlannedFile, Request
from app.lab.lab import Lab
from app.runs.finding import load_run
from app.runs.journal import Entry
from app.runs.run import Run
from app.runs.shares import shares
from app.workstation.files import save_file
from resources.errors import InputError
from resources.i18n import N_, _
from storage import trail
from storage.states import EventKind

_LONGEST_TAG = 60


@dataclass(frozen=True)
class ExportFormat:
    """One entry of the Export menu."""

    label: str  # untranslated
    suffix: str
    plan: Callable[[Request], Plan]
    is_logged: bool = False  # it speaks for the laboratory, so the run's history records it
    is_for_the_state: bool = False  # any other may go to a customer


FORMATS = {
    "csv": ExportFormat(N_("Readings and results (CSV)"), ".csv", spreadsheets.plan_csv),
    "xlsx": ExportFormat(N_("Readings and results (Excel)"), ".xlsx", spreadsheets.plan_xlsx),
    "dcc": ExportFormat(N_("Digital Calibration Certificate"), ".xml", dcc.plan, is_logged=True),
    "arshin": ExportFormat(N_("Batch for FGIS Arshin"), ".xml", arshin.plan, is_logged=True, is_for_the_state=True),
    "fsa": ExportFormat(N_("File for Rosaccreditation"), ".xml", fsa.plan, is_logged=True, is_for_the_state=True),
    "340": ExportFormat(N_("Lake Shore curve (.340)"), ".340", lakeshore.plan_340),
    "cof": ExportFormat(N_("Lake Shore coefficients (.cof)"), ".cof", lakeshore.plan_cof),
}


Parts = Mapping[int, Collection[str]]


def parts_of(entries: Sequence[Entry]) -> Parts:
    """The serial numbers of these certificates and notices, by run."""
    parts: dict[int, set[str]] = {}
    for entry in entries:
        parts.setdefault(entry.holder, set()).add(entry.document.serial)
    return parts


def export_warnings(
    lab: Lab,
    format: str,
    run_ids: Sequence[int],
    serial: str | None = None,
    *,
    parts: Parts | None = None,
    owner: str | None = None,
) -> list[str]:
    """What the export would warn of. Raises what it would raise, and writes nothing."""
    chosen = _format(format)
    return chosen.plan(replace(_request(lab, chosen, run_ids, serial, owner), parts=parts or {})).warnings


def export_runs(
    lab: Lab,
    format: str,
    run_ids: Sequence[int],
    path: Path,
    serial: str | None = None,
    *,
    parts: Parts | None = None,
    owner: str | None = None,
    settings: Mapping[str, str] | None = None,
) -> tuple[list[Path], list[str]]:
    """The files written, and the warnings. With `owner`, they hold no word of anyone else's parts."""
    chosen = _format(format)
    request = replace(_request(lab, chosen, run_ids, serial, owner), parts=parts or {}, settings=settings or {})
    plan = chosen.plan(request)
    contents = [file.content() for file in plan.files]
    paths = _paths(Path(path), plan.files)
    for each, content in zip(paths, contents, strict=True):
        save_file(each, content)
    if chosen.is_logged:
        event = {"format": format} | ({} if serial is None else {"serial": serial})
        with lab.archive.writing() as connection:
            if plan.logged is None:
                for run in request.runs:
                    trail.log(connection, lab.who, EventKind.EXPORTED, run.id, event)
            for run_id, own in (plan.logged or {}).items():
                trail.log(connection, lab.who, EventKind.EXPORTED, run_id, event | {"file": Path(path).name} | own)
    return paths, plan.warnings


def _format(key: str) -> ExportFormat:
    if key not in FORMATS:
        raise InputError(_("Unknown format “{name}”. Known: {names}", name=key, names=", ".join(FORMATS)))
    return FORMATS[key]


def _request(lab: Lab, chosen: ExportFormat, run_ids: Sequence[int], serial: str | None, owner: str | None) -> Request:
    if not run_ids:
        raise InputError(_("Choose at least one run"))
    runs = [load_run(lab, run_id) for run_id in dict.fromkeys(run_ids)]
    for run in runs:
        run.require_intact()
    if owner is not None:
        if chosen.is_for_the_state:
            raise InputError(_("A file for the state is not split by owner"))
        runs = _shares_of(runs, owner)
    if serial is not None:
        for run in runs:
            run.item(serial)
    return Request(lab, runs, serial)


def _shares_of(runs: Sequence[Run], owner: str) -> list[Run]:
    by_run = [shares(run) for run in runs]
    if own := [each[owner] for each in by_run if owner in each]:
        return own
    known = "; ".join(sorted({name for each in by_run for name in each if name})) or "—"
    raise InputError(_("No part of these runs belongs to “{name}”. Known: {names}", name=owner, names=known))


def _paths(path: Path, files: Sequence[PlannedFile]) -> list[Path]:
    if not path.name:
        raise InputError(_("{file} is a folder: give the file's name", file=str(path)))
    if len(files) == 1:
        return [path]
    paths: dict[str, Path] = {}  # by the name in one case, as Windows compares them
    for file in files:
        tag = re.sub(r"[^\w-]+", "_", file.tag)[:_LONGEST_TAG]
        wanted = stem = f"{path.stem}-{tag}" if tag else path.stem
        copy = 1
        while stem.casefold() in paths:
            copy += 1
            stem = f"{wanted}-{copy}"
        paths[stem.casefold()] = path.with_name(stem + path.suffix)
    return list(paths.values())
