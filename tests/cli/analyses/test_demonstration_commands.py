import csv
from collections import Counter
from datetime import date, timedelta

import numpy as np
import pytest
from examples import DATA

KTX = DATA / "ktx-first-year.csv", "--lower", 121_000
TERMS = (DATA / "terms.toml").read_text()


@pytest.mark.parametrize(
    ("plan", "chance", "end"), [("I-D", 0.74, 5_989_500), ("IX-D", 0.57, 5_445_000)]
)
def test_ktx_is_undetermined_in_month_4(run, run_json, plan, chance, end):
    found = run_json("demonstrate", *KTX, "--plan", plan)
    assert (found["estimate"], found["lower_bound"]) == pytest.approx((167_619, 148_595), abs=0.6)
    assert [step["state"] for step in found["steps"]] == ["continue"] * 3 + ["undetermined"]
    assert (
        found["decision"],
        round(found["accept_probability"], 2),
        found["unsettled_periods"],
    ) == ("undetermined", chance, ["4", "4"])
    assert (found["plan"]["longest"] * 121_000, found["rate_is_constant"]) == (end, True)
    assert "judged as it happens" in " ".join(
        run("demonstrate", *KTX, "--plan", plan).stdout.split()
    )


def test_ktx_over_the_whole_year_is_accepted(run_json):
    found = run_json(
        "demonstrate", *KTX, "--kind", "fixed", "--beta", 0.1, "--duration", 19_946_701
    )
    assert (found["decision"], found["plan"]["reject_at"], found["failures"]) == (
        "accept",
        149,
        119,
    )


def test_reading_121000_as_the_upper_mtbf_is_what_accepts_in_month_2(run_json):
    combined = "--kind", "combined", "--alpha", 0.1, "--beta", 0.1, "--ratio", 1.5
    as_upper = run_json("demonstrate", KTX[0], "--lower", 121_000 / 1.5, *combined)
    assert (as_upper["decision"], as_upper["steps"][-1]["period"]) == ("accept", "2")
    assert run_json("demonstrate", *KTX, *combined)["steps"][1]["state"] == "continue"


def rows(name):
    with (DATA / "depot" / f"{name}.csv").open() as stream:
        return list(csv.DictReader(stream))


def test_the_terms_are_applied_to_the_log(run_json):
    found = run_json("demonstrate", DATA / "depot", "--terms", DATA / "terms.toml")
    assets = {row["asset"]: row for row in rows("assets")}
    begins = {
        name: max(date(2018, 6, 1), date.fromisoformat(assets[name]["in_service"]) + timedelta(180))
        for name in ("T01", "T02", "T04", "T05", "T06")
    }

    def running(day):
        total = 0
        for name, begin in begins.items():
            curve = [
                (date.fromisoformat(row["date"]).toordinal(), float(row["distance"]))
                for row in rows("usage")
                if row["asset"] == name
            ]
            total += np.diff(
                np.interp(
                    [begin.toordinal(), max(day, begin).toordinal()], *zip(*curve, strict=True)
                )
            )[0]
        return total

    counted = [
        day
        for row in rows("events")
        if (day := date.fromisoformat(row["date"]))
        >= begins.get(assets[row["asset"]]["parent"], date.max)
        and row["chargeable"] == "yes"
        and int(row["delay_minutes"]) >= 5
    ]
    assert (found["failures"], found["running"]) == (len(counted), pytest.approx(running(date.max)))
    assert [step["running"] for step in found["steps"][:-1]] == pytest.approx(
        [running(day) for day in counted[: len(found["steps"]) - 1]]
    )
    reasons = Counter(row["reason"] for row in found["excluded"])
    assert (sum(reasons.values()), found["decision"]) == (216 - len(counted), "accept")
    assert set(reasons) >= {"unit-not-in-test", "not-chargeable", "not-service-failure"}


def test_settling_in_and_excluded_codes_are_listed(run_json, write):
    folder = write(
        events="date,asset,code,delay|2020-01-05,A,D1,9|2020-09-01,A,V7,9|2020-09-02,A,D1,9|2020-09-03,,D1,9|2021-05-01,A,D1,9",
        usage="asset,date,km|A,2020-01-01,0|A,2021-01-01,36600",
    )
    text = (
        TERMS.replace('"T01", "T02", "T04", "T05", "T06"', '"*"')
        .replace("codes = []", 'codes = ["v*"]')
        .replace("2018-06-01", "2020-01-01")
    )
    (folder / "terms.toml").write_text(text, encoding="utf-16")
    found = run_json("demonstrate", folder, "--terms", folder / "terms.toml")
    assert [row["reason"] for row in found["excluded"]] == [
        "settling-in",
        "code-not-chargeable",
        "outside-readings",
    ]
    assert (found["failures"], found["running"], found["needed"]) == (
        2,
        pytest.approx(18_600),
        pytest.approx(9.38 * 40_000 - 18_600),
    )


def test_every_missing_or_wrong_term_is_named(run, tmp_path):
    path = tmp_path / "terms.toml"
    run("terms", path)
    assert all(
        name in run("demonstrate", KTX[0], "--terms", path, status=2).stderr
        for name in ("item.lower", "mission.profile", "conditions.maintenance")
    )
    path.write_text(
        TERMS.replace("days = 180", "dayz = 180")
        .replace("lower = 40000", 'lower = "40,000"')
        .replace('name = "I-D"', "")
    )
    message = run("demonstrate", KTX[0], "--terms", path, status=2).stderr
    assert all(
        name in message
        for name in ("settling_in.days", "settling_in.dayz", "item.lower must be", "plan.name")
    )


def test_a_users_own_table_gives_the_standard_plans_risks(run_json, write):
    standard = run_json("plan", "VI-D")
    for text, basis in (
        ("0,,2.67|1,,4.32|2,0.36,4.5|3,any,", "lower"),
        ("0,,0.89|1,,1.44|2,0.12,1.5", "upper"),
    ):
        own = run_json(
            "plan",
            "--plan-file",
            write(own=f"failures,reject,accept|{text}") / "own.csv",
            "--ratio",
            3,
            "--basis",
            basis,
        )
        assert (own["true_alpha"], own["true_beta"]) == pytest.approx(
            (standard["true_alpha"], standard["true_beta"])
        )


def test_a_rate_that_rises_is_reported(run_json, write):
    folder = write(
        totals="period,km,failures|" + "|".join(f"{n},1000,{n * n}" for n in range(1, 7))
    )
    assert (
        run_json("demonstrate", folder, "--lower", 100, "--plan", "IX-D")["rate_is_constant"]
        is False
    )


@pytest.mark.parametrize(
    "plan",
    [
        ["--plan", "III-D", "--kind", "all-equipment", "--length", 100],
        ["--kind", "assurance"],
        ["--plan", "XVII-D"],
    ],
)
@pytest.mark.parametrize(
    "records", [KTX, (DATA / "depot", "--lower", 20_000)], ids=["totals", "log"]
)
def test_every_kind_has_every_output(run, tmp_path, plan, records):
    assert (
        "Verdict"
        in run(
            "demonstrate",
            *records,
            *plan,
            "--out",
            tmp_path / "r.html",
            "--out",
            tmp_path / "r.xlsx",
        ).stdout
    )


@pytest.mark.parametrize(
    "command",
    [
        ["plan"],
        ["plan", "XVIII-D"],
        ["plan", "I-D", "--alpha", 0.1],
        ["plan", "--kind", "fixed", "--beta", 0.1, "--length", 1],
        ["plan", "IX-D", "--kind", "all-equipment", "--length", 9],
        ["plan", "--kind", "assurance", "--lower", 150, "--run", 10, "--window", 30],
        ["demonstrate", *KTX],
        ["demonstrate", KTX[0], "--lower", 0, "--plan", "I-D"],
        ["demonstrate", *KTX, "--plan", "I-D", "--measure", "mtbf"],
    ],
)
def test_an_impossible_request_exits_2(run, command):
    assert run(*command, status=2).stderr.startswith("Error")


def test_a_period_with_no_count_is_refused(run, write):
    assert (
        "row 3"
        in run(
            "demonstrate",
            write(totals="period,km,failures|1,9,1|2,9,?|3,9,1"),
            "--lower",
            5,
            "--plan",
            "I-D",
            status=2,
        ).stderr
    )
