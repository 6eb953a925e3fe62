"""The public JSON, all of it, as docs/command-line.md promises. Keys are only ever added."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from methods.frame.results import Result
from storage.states import Review, RunStatus

if TYPE_CHECKING:  # each command loads only what it needs: SQLAlchemy and numpy are slow to import
    from app.importing.evaluate import Evaluated
    from app.review.concerns import Concern
    from app.review.reply import Match
    from app.running.simulation import SimulatedBench
    from app.runs.issued import Issued
    from app.runs.journal import Entry, Journal
    from app.runs.register_queue import Queued
    from app.runs.run import Run
    from instruments.visa.probe import Probed
    from methods.curves.calculation import Calculation
    from methods.frame.forecast import Forecast
    from methods.frame.settings import Setting
    from storage.integrity import Damage
    from storage.search import RunSummary

Json = dict[str, Any]


def result_json(method_id: str, result: Result) -> Json:
    items = [
        {
            "serial": item.serial,
            "verdict": item.verdict,
            "values": item.values,
            "checks": [
                {
                    "id": check.id,
                    "clause": check.clause,
                    "value": check.value,
                    "limit": check.limit,
                    "status": check.status,
                    "notes": list(map(str, check.notes)),
                }
                for check in item.checks
            ],
        }
        for item in result.items
    ]
    warnings = list(map(str, result.warnings))
    return {"method": method_id, "verdict": result.verdict, "warnings": warnings, "items": items, **result.extras}


def _stored_json(
    run_id: int, status: RunStatus, reading_count: int, review: Review, is_simulated: bool, issued: "list[Issued]"
) -> Json:
    return {
        "run": run_id,
        "status": status,
        "readings": reading_count,
        "review": review or None,
        "simulated": is_simulated,
        "documents": list(map(document_json, issued)),
    }


def document_json(issued: "Issued") -> Json:
    return {"number": issued.number, "kind": issued.kind, "serial": issued.serial, "state": issued.validity}


def _entry_json(entry: "Entry") -> Json:
    return document_json(entry.document) | {
        "run": entry.holder,
        "issued": entry.issued_on.isoformat(),
        "date": entry.day.isoformat(),
        "valid_until": entry.valid_until and entry.valid_until.isoformat(),
        "model": entry.model,
        "owner": entry.owner,
        "verifier": entry.verifier,
        "verdict": entry.verdict or None,
        "successor": entry.document.successor or None,
        "register_number": (entry.record and entry.record.number) or None,
    }


def journal_json(
    journal: "Journal", counts: Mapping[tuple[str, str], Mapping[str, int]], paths: Sequence[Path]
) -> Json:
    kinds = ("pass", "fail", "other", "replaced", "annulled")
    return written_json(paths, []) | {
        "documents": list(map(_entry_json, journal.entries)),
        "dropped": [each.number for each in journal.dropped],
        "counts": [
            {"month": month, "verifier": verifier} | {kind: count.get(kind, 0) for kind in kinds}
            for (month, verifier), count in counts.items()
        ],
    }


def queued_json(queued: "Queued") -> Json:
    return _entry_json(queued.entry) | {
        "queue": queued.record.state,
        "refusal": queued.record.refusal or None,
        "deadline": queued.deadline and queued.deadline.isoformat(),
        "days_left": queued.days_left,
    }


def reply_json(match: "Match", is_entered: bool) -> Json:
    records = [
        document_json(entry.document)
        | {"run": entry.holder, "register_number": answer.number or None, "refusal": answer.refusal or None}
        for entry, answer in match.pairs
    ]
    return {"batch": match.batch.file, "entered": is_entered, "records": records}


def evaluated_json(evaluated: "Evaluated", run_id: int | None) -> Json:
    """A file's result, and the run that it has just been stored as, if it has."""
    data = result_json(evaluated.method.info.id, evaluated.result)
    if run_id is None:
        return data
    return data | _stored_json(run_id, RunStatus.FINISHED, evaluated.reading_count, Review.PENDING, False, [])


def run_json(run: "Run", simulated: "SimulatedBench | None" = None, doubts: Sequence[str] = ()) -> Json:
    """With the bench that it has just been simulated on, the truth is added. `doubts` lead its own warnings."""
    data = result_json(run.method.info.id, run.result)
    data["warnings"] = [*run.damage, *doubts, *data["warnings"]]
    data |= _stored_json(run.id, run.status, run.reading_count, run.review, run.is_simulated, run.documents)
    if simulated:
        for item in data["items"]:
            item["truth"] = simulated.specimen(item["serial"]).truth
        if any(role.name == "arm" for role in run.method.roles(run.planned)):
            data["nulls"] = simulated.world.nulls
    return data


def approved_json(run: "Run", concerns: "Sequence[Concern]") -> Json:
    data = run_json(run)
    data["warnings"] += map(str, concerns)
    return data | {"concerns": [{"kind": each.kind, "message": str(each)} for each in concerns]}


def summary_json(run: "RunSummary") -> Json:
    return {
        "run": run.id,
        "method": run.method,
        "status": run.status,
        "verdict": run.verdict,
        "serials": run.serials,
        "model": run.model,
        "owner": run.owner,
        "operator": run.operator,
        "date": run.day.isoformat(),
        "review": run.review or None,
        "simulated": run.is_simulated,
    }


def demo_json(run: "Run", files: Sequence[Path]) -> Json:
    return {
        "run": run.id,
        "method": run.method.info.id,
        "status": run.status,
        "verdict": run.result.verdict,
        "files": list(map(str, files)),
    }


def check_json(damage: "Sequence[Damage]", fingerprint: str) -> Json:
    problems = [{"run": each.run_id, "message": str(each)} for each in damage if not each.is_accepted]
    accepted = [{"run": each.run_id, "message": str(each)} for each in damage if each.is_accepted]
    return {"intact": not problems, "problems": problems, "accepted": accepted, "fingerprint": fingerprint}


def created_json(name: str) -> Json:
    return {"archive": name}


def curve_json(found: "Calculation") -> Json:
    return {
        "coefficients": found.coefficients,
        "residuals_mk": found.residuals_mk,
        "converted_k": found.converted_k,
        "warnings": list(map(str, found.warnings)),
    }


def forecast_json(method_id: str, found: "Forecast") -> Json:
    return {
        "method": method_id,
        "within_limit": found.is_within_limit,
        "summary": found.summary,
        "values": dict(found.values),
        "offer": dict(found.offer.settings) if found.offer else None,
    }


def setting_json(declared: "Setting") -> Json:
    return {"name": declared.name, "default": declared.default, "choices": list(declared.choices)}


def written_json(paths: Sequence[Path], warnings: Sequence[str]) -> Json:
    return {"files": list(map(str, paths)), "warnings": list(warnings)}


def probe_json(found: "Probed") -> Json:
    readings = [
        {"status": status} if value is None else {"status": status, "value": value} for status, value in found.readings
    ]
    return {"identity": found.identity, "readings": readings}
