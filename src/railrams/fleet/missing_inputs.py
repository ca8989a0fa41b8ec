"""What the tables lack, and what each missing thing would add."""

from railrams.fleet.settings import Settings
from railrams.language import N_
from railrams.notes import Note, info
from railrams.tables import Tables


def missing_inputs(tables: Tables, settings: Settings, *, from_totals: bool) -> list[Note]:
    def lacks(table: str, *columns: str) -> bool:
        frame = tables[table]
        return not any(frame[column].count() for column in columns) if columns else frame.is_empty()

    running = "totals" if from_totals else "usage"
    speed = (
        "hours",
        lacks(running, "hours") and not settings.speed and not lacks(running, "distance"),
        N_("A mean speed ({@speed}), or operating hours, would add MTBF in hours."),
    )
    targets = (
        "targets",
        lacks("targets"),
        N_("A targets table would set the indices against their targets."),
    )
    log = (
        "events",
        True,
        N_("A failure log (events) would add subsystems, parts, life models and replacement ages."),
    )
    detailed = (
        (
            "usage",
            lacks("usage"),
            N_(
                "Meter readings (usage) would add MDBF and MTBF, and ages in distance instead of "
                "days."
            ),
        ),
        (
            "assets",
            lacks("assets"),
            N_(
                "An assets table would add the vehicles that never failed, and the dates from "
                "which first lives run."
            ),
        ),
        (
            "part",
            lacks("events", "part") and (lacks("segments") or lacks("events", "code")),
            N_(
                "A part column in the log would add life models, replacement ages and the due list."
            ),
        ),
        (
            "bom",
            lacks("bom"),
            N_(
                "A bill of materials (bom) would add the items that never failed, which a life "
                "model needs."
            ),
        ),
        (
            "costs",
            lacks("parts", "failure_cost"),
            N_("Preventive and failure costs (parts) would add the best replacement ages."),
        ),
        (
            "codes",
            lacks("codes") and lacks("segments") and not lacks("events", "code"),
            N_(
                "A code table (codes) would name the codes, group them by subsystem and say which "
                "are chargeable."
            ),
        ),
        (
            "delay",
            lacks("events", "delay_minutes", "effect"),
            N_(
                "A delay_minutes or effect column would add service failures and rankings by delay."
            ),
        ),
        (
            "repair-time",
            lacks("events", "repair_hours"),
            N_("A repair_hours column would add MTTR, maintainability and inherent availability."),
        ),
        (
            "downtime",
            lacks("events", "downtime_hours"),
            N_("A downtime_hours column would add operational availability."),
        ),
        (
            "fmea",
            lacks("fmea", "severity_level") or lacks("events", "mode"),
            N_(
                "An FMEA with severity and occurrence levels, and a mode column in the log, would "
                "add the safety index."
            ),
        ),
    )
    gaps = (log, speed, targets) if from_totals else (*detailed, speed, targets)
    return [info(f"missing-{name}", template) for name, absent, template in gaps if absent]
