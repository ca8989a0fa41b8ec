"""What the tables lack, and what each missing thing would add."""

from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info
from railrams.tables import Tables

_WOULD_ADD = {
    "events": N_(
        "A failure log (events) would add subsystems, parts, life models and replacement ages."
    ),
    "usage": N_(
        "Meter readings (usage) would add MDBF and MTBF, and ages in distance instead of days."
    ),
    "assets": N_(
        "An assets table would add the vehicles that never failed, and the dates from which first "
        "lives run."
    ),
    "part": N_(
        "A part column in the log would add life models, replacement ages and the due list."
    ),
    "bom": N_(
        "A bill of materials (bom) would add the items that never failed, which a life model needs."
    ),
    "costs": N_("Preventive and failure costs (parts) would add the best replacement ages."),
    "codes": N_(
        "A code table (codes) would name the codes, group them by subsystem and say which are "
        "chargeable."
    ),
    "delay": N_(
        "A delay_minutes or effect column would add service failures and rankings by delay."
    ),
    "repair-time": N_(
        "A repair_hours column would add MTTR, maintainability and inherent availability."
    ),
    "downtime": N_("A downtime_hours column would add operational availability."),
    "fmea": N_(
        "An FMEA with severity and occurrence levels, and a mode column in the log, would add the "
        "safety index."
    ),
    "hours": N_("A mean speed ({@speed}), or operating hours, would add MTBF in hours."),
    "targets": N_("A targets table would set the indices against their targets."),
}


def missing_inputs(tables: Tables, settings: Settings, *, from_totals: bool) -> list[Note]:
    """A note on each table or column that was not given, saying what it would add."""

    def lacks(table: str, *columns: str) -> bool:
        frame = tables[table]
        return not any(frame[column].count() for column in columns) if columns else frame.is_empty()

    running = "totals" if from_totals else "usage"
    of_log = {
        "usage": lacks("usage") and lacks("events", "distance"),
        "assets": lacks("assets"),
        "part": lacks("events", "part") and (lacks("segments") or lacks("events", "code")),
        "bom": lacks("bom"),
        "costs": lacks("parts", "failure_cost"),
        "codes": lacks("codes") and lacks("segments") and not lacks("events", "code"),
        "delay": lacks("events", "delay_minutes", "effect"),
        "repair-time": lacks("events", "repair_hours"),
        "downtime": lacks("events", "downtime_hours"),
        "fmea": lacks("fmea", "severity_level") or lacks("events", "mode"),
    }
    absent = ({"events": True} if from_totals else of_log) | {
        "hours": lacks(running, "hours") and not settings.speed and not lacks(running, "distance"),
        "targets": lacks("targets"),
    }
    return [info(f"missing-{name}", _WOULD_ADD[name]) for name in absent if absent[name]]
