"""The public JSON, all of it, as docs/command-line.md promises. Keys are only ever added."""

from typing import Any

from app.runs.run import Run
from methods.frame.results import Result


def result_json(method_id: str, result: Result) -> dict[str, Any]:
    """The shape that docs/command-line.md promises."""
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


def run_json(run: Run) -> dict[str, Any]:
    data = result_json(run.method.info.id, run.result)
    data["warnings"] = run.damage + data["warnings"]
    documents = [{"number": each.number, "kind": each.kind, "serial": each.serial} for each in run.issued]
    state = {"run": run.id, "status": run.status, "readings": run.reading_count, "review": run.review or None}
    return data | state | {"simulated": run.is_simulated, "documents": documents}
