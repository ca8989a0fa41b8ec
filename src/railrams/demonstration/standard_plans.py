"""The standard plans I-D to XVII-D, from published transcriptions of MIL-HDBK-781's tables.

Wald's formulas do not give the sequential ones, so they are kept as data.
"""

import csv
from importlib.resources import files

from railrams.demonstration.table_plans import TablePlan
from railrams.notes import check_choice

_SEQUENTIAL_RATIOS = {
    "I": 1.5,
    "II": 1.5,
    "III": 2,
    "IV": 2,
    "V": 3,
    "VI": 3,
    "VII": 1.5,
    "VIII": 2,
}
# Ratio, length, and the failures that reject.
_FIXED = {
    "IX": (1.5, 45.0, 37),
    "X": (1.5, 29.9, 26),
    "XI": (1.5, 21.5, 18),
    "XII": (2, 18.8, 14),
    "XIII": (2, 12.4, 10),
    "XIV": (2, 7.8, 6),
    "XV": (3, 9.3, 6),
    "XVI": (3, 5.4, 4),
    "XVII": (3, 4.3, 3),
}
NAMES = [f"{numeral}-D" for numeral in (*_SEQUENTIAL_RATIOS, *_FIXED)]


def standard_plan(name: str) -> TablePlan:
    """Return one of the standard test plans of MIL-HDBK-781.

    Args:
        name: `I-D` to `VIII-D` for a sequential plan, or `IX-D` to `XVII-D` for a fixed one. Case
            does not matter, and the `-D` may be left off.

    Example:
        >>> from railrams import standard_plan
        >>> plan = standard_plan("XVII-D")
        >>> plan.ratio, plan.longest, plan.reject_at, f"{plan.true_beta:.1%}"
        (3, 4.3, 3, '19.7%')
    """
    numeral = name.strip().upper().removesuffix("D").rstrip("- ")
    check_choice("plan", f"{numeral}-D" if f"{numeral}-D" in NAMES else name, NAMES)
    if numeral in _FIXED:
        ratio, length, reject_at = _FIXED[numeral]
        return TablePlan(name=f"{numeral}-D", ratio=ratio, accept=[length] * reject_at)
    text = (files("railrams.demonstration") / "sequential-plans.csv").read_text(encoding="utf-8")
    rows = [row for row in csv.reader(text.splitlines()) if row[0] == f"{numeral}-D" and row[3]]
    return TablePlan(
        name=f"{numeral}-D",
        ratio=_SEQUENTIAL_RATIOS[numeral],
        accept=[float(row[3]) for row in rows],
        reject=[float(row[2]) if row[2] else None for row in rows],
    )
