"""Damaged files give a result or a refusal, never a traceback. `--thorough` tries many more."""

import json
import random
import re
from io import BytesIO
from traceback import format_exception
from zipfile import ZipFile

import polars as pl
import pytest
from examples import DATA
from typer.testing import CliRunner
from workspaces import SMALL

from railrams.cli.app import app
from railrams.tables.formats import workbooks

CELLS = [
    *("", " ", "0", "-1", "1e308", "1e-320", "nan", "inf", "9" * 30, "1,5", "1.2.3", "#N/A", "yes"),
    *("0001-01-01", "9999-12-31", "2024-02-30", "25:61", "45000", "2024-01", '"', "\0", "\ufeff"),
    *("in", "out", "all", "standby", "{", "{x}", "[", "*", "(", "\\", "^x$", "가", "x" * 2000),
]
FLEET = {f"{name}.csv": text.replace("|", "\n").encode() for name, text in SMALL.items()}
LIVES = b"age,failed,count,entry,mode\n10,1,1,0,a\n20,1,2,5,b\n25,0,3,0,\n31,1,1,0,a\n44,1,1,2,b\n"
INTERVALS = b"lower,upper,count\n0,10,2\n10,20,3\n20,,9\n15,15,1\n"
TERMS = re.sub(rb"assets = .*", b'assets = ["*"]', (DATA / "terms.toml").read_bytes())
TERMS = TERMS.replace(b"mdbsf", b"mdbf").replace(b"180", b"0")
COSTS = "--preventive-cost 1 --failure-cost 9"


def data(*names):
    return {name: (DATA / name).read_bytes() for name in names}


def saved_as(suffix):
    frame = pl.read_csv(FLEET["events.csv"], try_parse_dates=True)
    getattr(frame, {"xlsx": "write_excel", "parquet": "write_parquet"}[suffix])(stream := BytesIO())
    return {f"events.{suffix}": stream.getvalue()}


# Each command, and the sound files that it reads.
CASES = {
    "analyze": ("analyze .", FLEET),
    "xlsx": ("analyze .", saved_as("xlsx")),
    "parquet": ("analyze .", saved_as("parquet")),
    "workbooks": ("analyze .", data("log.ods", "log.xls")),
    "totals": ("analyze .", data("ktx-first-year.csv")),
    "fit": ("fit l.csv --distribution weibull", {"l.csv": LIVES}),
    "intervals": ("survival l.csv", {"l.csv": INTERVALS}),
    "replace": (f"replace l.csv {COSTS}", {"l.csv": LIVES}),
    "trend": (
        "trend t.csv",
        {"t.csv": b"unit,age,status\nA,5,failure\nA,9,failure\nB,4,failure\nA,15,end\nB,8,end\n"},
    ),
    "budget": ("inspect equipment.csv --budget 9000", data("equipment.csv")),
    "terms": (
        "demonstrate ktx-first-year.csv --terms terms.toml",
        data("ktx-first-year.csv") | {"terms.toml": TERMS},
    ),
    "blocks": ("rbd brake-blocks.csv --at 9", data("brake-blocks.csv")),
    "network": ("rbd bridge-network.csv", data("bridge-network.csv")),
    "flows": ("fbd f.csv", {"f.csv": b"from,to,flow\na,b,air\nb,c,air\nc,a,signal\n"}),
    "allocate": ("allocate train-subsystems.csv --target 115", data("train-subsystems.csv")),
    "fmea": ("fmea brake-fmea.csv", data("brake-fmea.csv")),
    "bom": (
        "bom .",
        {
            "bom.csv": b"type,part,part_of,quantity,lru\ncar,door,,2,no\ncar,relay,door,2,yes\n",
            "rules.csv": b"view,group,part\ntrade,A > {type},re*\n",
        },
    ),
}


def damaged(content, chance):
    if content.startswith(b"PK") and chance.random() < 0.8:
        with ZipFile(BytesIO(content)) as old, ZipFile(stream := BytesIO(), "w") as new:
            victim = chance.choice(
                [name for name in old.namelist() if re.search("sheet|book|content|Strings", name)]
            )
            for name in old.namelist():
                new.writestr(
                    name, damaged(old.read(name), chance) if name == victim else old.read(name)
                )
        return stream.getvalue()
    for _n in range(chance.randint(1, 3)):
        words = list(re.finditer(rb'[^,\n<>"=]+', content))
        if not words:
            break
        start, end = chance.choice(words).span()
        lines = content.splitlines(keepends=True)
        content = chance.choice(
            [
                *[content[:start] + chance.choice(CELLS).encode() + content[end:]] * 5,
                *[content[:start] + chance.choice(words)[0] + content[end:]] * 2,
                content[:start] + chance.randbytes(end - start) + content[end:],
                content[:end],
                content + chance.choice(lines),
                content.replace(chance.choice(lines), b""),
            ]
        )
    return content


@pytest.mark.parametrize("case", CASES)
def test_damaged_files(case, tmp_path, monkeypatch, request):
    (command, files), thorough = CASES[case], request.config.getoption("thorough")
    (tmp_path / "in").mkdir()
    monkeypatch.chdir(tmp_path / "in")
    monkeypatch.setattr(workbooks, "_TRIAL_SECONDS", 2)
    faults = {}
    for seed in range(-1, 200 if thorough else 10):
        chance = random.Random(f"{case} {seed}")
        victim = chance.choice(list(files)) if seed >= 0 else None
        for name, content in files.items():
            (tmp_path / "in" / name).write_bytes(
                damaged(content, chance) if name == victim else content
            )
        result = CliRunner().invoke(app, [*command.split(), "--json", "--out", "../r.html"])
        if result.exit_code == 0:
            json.loads(result.stdout, parse_constant=pytest.fail)
        elif result.exit_code != 2 or victim is None:
            faults[seed] = "".join(format_exception(result.exception, limit=-3)) + result.stderr
    assert not faults, "\n".join(f"seed {seed}: {fault}" for seed, fault in faults.items())


def test_a_workbook_that_makes_its_reader_loop_is_refused(run, tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "_TRIAL_SECONDS", 1)
    with ZipFile(DATA / "log.ods") as old, ZipFile(tmp_path / "log.ods", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).partition(b"</table:table>")[0])
    assert "(> 1 s)" in run("analyze", tmp_path, status=2).stderr
