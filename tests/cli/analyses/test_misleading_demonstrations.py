"""Records and terms that could give a wrong verdict without a word."""

import hashlib

import pytest
from examples import DATA

TERMS = (
    (DATA / "terms.toml")
    .read_text()
    .replace('"T01", "T02", "T04", "T05", "T06"', '"*"')
    .replace("mdbsf", "mdbf")
    .replace("40000", "1000")
    .replace("I-D", "III-D")
)
PLAIN = "--lower", 1000, "--plan", "III-D"
USAGE = "asset,date,km|A,2024-01-01,0|A,2025-01-01,36600"


def codes(found):
    return {note["code"] for note in found["notes"] if note["level"] == "warning"}


@pytest.fixture
def terms(tmp_path):
    def terms(start, days=0, **changes):
        text = TERMS.replace("2018-06-01", start).replace("days = 180", f"days = {days}")
        for old, new in changes.values():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "terms.toml").write_text(text)
        return "--terms", tmp_path / "terms.toml"

    return terms


@pytest.mark.parametrize(
    ("running", "warned"),
    [
        ([1000, 2100, 2900], True),
        ([500_000 + 1000 * n for n in range(8)], True),
        ([1000, 1100, 1200, 1250], False),
        ([1000, 2000, 1900, 4000, 5000, 6000, 7000], False),
    ],
)
def test_totals_that_look_like_meter_readings(run_json, write, running, warned):
    rows = "|".join(f"2024-{n:02},{km},1" for n, km in enumerate(running, 1))
    folder = write(totals=f"period,km,failures|{rows}")
    for found in run_json("demonstrate", folder, *PLAIN), run_json("analyze", folder):
        assert ("totals-look-cumulative" in codes(found)) == warned


@pytest.mark.parametrize(
    ("periods", "warned"),
    [
        (("2024-01", "2024-04"), True),
        (("2023-12", "2024-01"), False),
        (("2023-Q4", "2024-Q1"), False),
        (("2023-Q3", "2024-Q1"), True),
        (("2021", "2023"), True),
        (("2022", "2023"), False),
        (("9", "10"), False),
        (("1", "3"), True),
    ],
)
def test_missing_periods(run_json, write, periods, warned):
    folder = write(totals="period,km,failures|" + "|".join(f"{p},2000,1" for p in periods))
    assert ("periods-missing" in codes(run_json("demonstrate", folder, *PLAIN))) == warned


def test_a_period_cut_by_the_start_is_named_beside_the_verdict(run, run_json, write, terms):
    folder = write(totals="period,km,failures|2024-01,500,5|2024-02,9000,0")
    message = " ".join(run("demonstrate", folder, *terms("2024-01-02")).stdout.split())
    assert "5 failures: 2024-01" in message.partition("Failures counted")[0]
    assert "periods-before-start" not in codes(
        run_json("demonstrate", folder, *terms("2024-02-01"))
    )
    assert "2025-01-01" in run("demonstrate", folder, *terms("2025-01-01"), status=2).stderr
    write(totals="period,km,failures|1001,500,5|1002,9000,0")
    assert "start-not-applied" in codes(run_json("demonstrate", folder, *terms("2024-01-02")))


def test_a_log_that_begins_long_after_the_start(run_json, write, terms):
    events = "date,asset|" + "|".join(f"2024-12-{day:02},A" for day in range(1, 29))
    folder = write(events=events, usage=USAGE)
    assert "log-starts-quietly" in codes(run_json("demonstrate", folder, *terms("2024-01-01")))
    found = run_json(
        "demonstrate", folder, *PLAIN, "--since", "2024-12-01", "--until", "2024-12-02"
    )
    assert (found["failures"], found["running"]) == (2, pytest.approx(200))


def test_settling_in_runs_from_a_first_reading_after_the_start(run_json, write, terms):
    folder = write(events="date,asset|2024-01-03,A|2024-03-01,A", usage=USAGE)
    found = run_json("demonstrate", folder, *terms("2000-01-01", 30))
    assert (found["failures"], found["running"]) == (1, pytest.approx(33_600))
    assert "settling-in-assumed" in codes(found)


def test_terms_that_cannot_be_applied(run, run_json, write, terms):
    folder = write(
        events="date,asset,code|2024-03-01,A,VANDAL|2024-03-02,B,D1",
        usage=USAGE,
        assets="asset|A|B",
    )
    vandals = terms("2024-01-01", code=("codes = []", 'codes = ["VAND"]'))
    assert "codes-unused" in codes(run_json("demonstrate", folder, *vandals))
    both = terms("2024-01-01", units=('["*"]', '["A", "B"]'))
    assert "no readings: B" in run("demonstrate", folder, *both, status=2).stderr
    partial = terms("2024-01-01", plan=('name = "III-D"', 'kind = "fixed"\nalpha = 0.1\nratio = 2'))
    assert "plan.beta" in run("demonstrate", folder, *partial, status=2).stderr


def test_a_plan_file_is_signed_for_and_takes_no_standards_name(run_json, write, terms):
    folder = write(totals="period,km,failures|2024-01,500,0", own="failures,accept|0,4|1,5")
    agreed = terms("2024-01-01", plan=('"III-D"', '"III-D"\nfile = "own.csv"\nratio = 2'))
    found = run_json("demonstrate", folder / "totals.csv", *agreed)
    assert found["plan_sha256"] == hashlib.sha256((folder / "own.csv").read_bytes()).hexdigest()
    assert found["plan"]["name"] == "own.csv"


@pytest.mark.parametrize(
    ("table", "extra", "cause"),
    [
        ("failures,rejct,accept|0,,4|1,1,5", (), "rejct"),
        ("failures,reject,accept|0,,4|1,1,5|2,2,", (), "last row"),
        (
            "failures,reject,accept|0,,10|1,0.5,11|2,1,12|3,4,13|4,9,14",
            ("--kind", "all-equipment", "--length", 12),
            "parallel",
        ),
    ],
)
def test_a_plan_table_is_never_altered(run, write, table, extra, cause):
    path = write(own=table) / "own.csv"
    assert cause in run("plan", "--plan-file", path, "--ratio", 2, *extra, status=2).stderr


def test_a_table_of_parallel_lines_can_be_extended(run_json, write):
    rows = run_json("plan", "III-D")["table"]
    text = "|".join(f"{r['failures']},{r['reject'] or ''},{r['accept']}" for r in rows)
    path = write(own=f"failures,reject,accept|{text}") / "own.csv"
    kind = "--kind", "all-equipment", "--length", 30
    own = run_json("plan", "--plan-file", path, "--ratio", 2, *kind)
    assert own["true_beta"] == pytest.approx(run_json("plan", "III-D", *kind)["true_beta"])


def test_not_yet_rejected_is_not_accepted(run_json, write):
    folder = write(totals="period,km,failures|1,120,1")
    found = run_json("demonstrate", folder, "--lower", 1000, "--kind", "assurance", "--run", 100)
    # The run is complete only if the failure fell in the first 20 km or the last 20.
    assert found["accept_probability"] == pytest.approx(40 / 120, abs=0.015)
    assert found["reject_probability"] == 0


def test_an_all_equipment_length_that_misses_the_risks(run_json):
    asked = "--kind", "all-equipment", "--alpha", 0.1, "--beta", 0.1, "--ratio", 2
    assert "risks-not-kept" in codes(run_json("plan", *asked, "--length", 5))


def test_a_run_of_part_of_an_hour_is_continuous(run_json):
    found = run_json("plan", "--kind", "assurance", "--lower", 1, "--run", 0.2)
    assert found["true_beta"] == pytest.approx(1.2 * 2.718281828**-0.2)
