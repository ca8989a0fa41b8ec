"""What is proposed for a new policy and for a completed work order, until the user changes it."""

from railrams.fleet import Analysis, PartAssessment
from railrams.workspace.models import Event, RepairRequest
from railrams.workspace.records.serials import renewals


def policy_defaults(part: PartAssessment, analysis: Analysis) -> dict[str, object]:
    """Propose to replace a part that wears out and to inspect any other, in its MTTR or an hour."""
    hours = analysis.indices.filter(level="part", key=part.part)["mttr"].drop_nulls()
    wears_out = part.verdict in ("replace", "needs-costs", "does-not-pay")
    return {
        "meter": part.meter,
        "action": "replace" if wears_out else "inspect",
        "labour_hours": round(hours[0], 1) or 1 if hours.len() else 1,
    }


def completion_defaults(request: RepairRequest) -> dict[str, object]:
    """Propose the outcome that was asked for and, for a replacement, the serial last fitted."""
    if request.action != "replace":
        return {"outcome": "sound" if request.action == "inspect" else "other"}
    done = renewals(Event(asset=request.asset, part=request.part, position=request.position))
    return {"outcome": "replaced", "serial_off": done[-1].serial_on if done else None}
