"""The scores as Markdown, and the runs as CSV."""

import csv
import json
from dataclasses import asdict
from pathlib import Path

from proving_ground.judging.criteria import Criterion
from proving_ground.judging.runs import Run
from proving_ground.judging.scores import Score, Tally


def table(scores: list[Score]) -> str:
    rows = [_cells(each) for each in scores]
    lines = [list(rows[0]), ["---"] * len(rows[0]), *(row.values() for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def verdict(criterion: Criterion) -> str:
    words = [f"- FAIL: {criterion.text}." if criterion.misses else f"- Pass: {criterion.text}."]
    if criterion.misses:
        words.append(f"Missed: {', '.join(criterion.misses)}.")
    return " ".join([*words, criterion.remark]).strip()


def write_runs(path: Path, runs: list[Run]) -> None:
    rows = [asdict(run) for run in runs]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0])
        for row in rows:
            writer.writerow(
                json.dumps(cell) if isinstance(cell, list | dict) else cell for cell in row.values()
            )


def _cells(score: Score) -> dict[str, str]:
    guarded = score.kind.guards_risk
    return {
        "Kind": score.kind.name,
        "Runs": str(score.runs),
        "Failures": f"{score.failures:.0f}",
        "Cost / in force": f"{score.over_in_force:.2f}",
        "/ best": f"{score.over_best:.2f}",
        "/ best with no stretch": f"{score.over_unstretched:.2f}",
        "Data can tell": f"no: {score.untold}" if score.untold else "yes",
        "Saving kept": "–" if score.saving_kept is None else f"{score.saving_kept:.0%}",
        "Stretched": str(score.stretched),
        "True risk": f"{score.risk_in_force:.1%} → {score.risk:.1%}" if guarded else "–",
        "Risks hold": str(sum(score.claims.values(), Tally(0, 0))),
        "Spares hold": str(score.spares),
        "Forecast / used": "–" if score.spares_ratio is None else f"{score.spares_ratio:.2f}",
    }
