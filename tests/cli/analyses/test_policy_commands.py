import pytest
from examples import DATA

COSTS = "--preventive-cost", 1, "--failure-cost", 5
INSPECT = "inspect", "--preventive-cost", 200, "--corrective-cost", 1500, "--failure-cost", 20_000
RATES = "--defect-rate", 0.5, "--failure-rate", 2
PACE = "--unit", "hours", "--hours-per-day", 10


@pytest.mark.parametrize(
    ("policy", "interval", "cost"),
    [("age", 493.047, 0.00346204), ("block", 478.4, 0.00364352), ("minimal", 446.658, 0.00373141)],
)
def test_replace_has_the_fixed_keys(run_json, policy, interval, cost):
    found = run_json("replace", "--weibull", "2.5,1000", *COSTS, "--policy", policy)
    assert (found["status"], found["interval"], found["cost_rate"]) == (
        "optimum",
        pytest.approx(interval, rel=1e-4),
        pytest.approx(cost, rel=2e-6),
    )


@pytest.mark.parametrize(
    ("model", "status"),
    [
        (["--weibull", "0.5,1000"], "run-to-failure"),
        (["--model", "loglogistic:5,1.5"], "run-to-failure"),
        (["--model", "normal:100,40", "--weibull", "3,90"], "optimum"),
        *(
            ([DATA / f"awkward-lives/{name}.csv"], status)
            for name, status in [
                ("no-failures", "no-estimate"),
                ("early-failures-only", "run-to-failure"),
                ("one-failure-then-running", "optimum"),
                ("tiny-ages", "optimum"),
            ]
        ),
    ],
)
def test_every_outcome_has_every_output(run, run_json, tmp_path, model, status):
    assert (
        run_json(
            "replace",
            *model,
            *COSTS,
            *PACE,
            "--out",
            tmp_path / "r.html",
            "--out",
            tmp_path / "r.xlsx",
        )["status"]
        == status
    )
    text = run("replace", *model, *COSTS).stdout
    assert ("Scheduled replacement does not help" in text) == (status == "run-to-failure")


def test_inspect_is_periodic_by_default(run_json):
    found = run_json(*INSPECT, *RATES)
    assert (found["status"], found["interval"], found["cost_rate"]) == (
        "optimum",
        pytest.approx(0.169494, abs=1e-6),
        pytest.approx(3188.715, abs=1e-3),
    )


@pytest.mark.parametrize(
    ("more", "status"),
    [
        (["--defect-rate", 0.5, "--failure-rate", 500], "run-to-failure"),
        (
            [*RATES, "--repair-time", 0.1, "--preventive-time", 0.1, "--min-availability", 0.999],
            "infeasible",
        ),
        (["--failures", 9, "--defects", 0, "--exposure", 50, "--inspections", 200], "no-estimate"),
        (["--failures", 9, "--defects", 30, "--exposure", 50, "--inspections", 200], "optimum"),
    ],
)
def test_every_inspection_outcome_has_every_output(run, run_json, tmp_path, more, status):
    assert (
        run_json(*INSPECT, *more, "--out", tmp_path / "r.html", "--out", tmp_path / "r.xlsx")[
            "status"
        ]
        == status
    )
    assert "Inspection interval" in run(*INSPECT, *more).stdout


def test_spares_from_exported_lives_agree_with_analyze(run_json, tmp_path):
    analysis = run_json(
        "analyze",
        DATA / "depot",
        "--lives",
        tmp_path / "lives.csv",
        "--examination",
        90_000,
        "--min-reliability",
        0.99,
    )
    (relay,) = [part for part in analysis["parts"] if part["part"] == "door relay"]
    # The examination comes after the age that 99% are sure to reach, so it is no choice.
    assert relay["advice"]["reliable"]["limited"] and not relay["advice"]["examinations"]
    assert relay["tasks"][0]["interval"] <= relay["advice"]["reliable"]["interval"] < 90_000
    last_year = [row["distance"] for row in analysis["monthly"] if row["level"] == "fleet"][-12:]
    alone = run_json(
        "spares",
        tmp_path / "lives.csv",
        "--only",
        "part=door relay",
        "--unit",
        "km",
        "--distance-per-day",
        sum(last_year) / 9 / 365,
    )
    assert alone["fitted"] == relay["spares"]["fitted"] == 72
    # Only the analysis counts damage, which also makes the items a little younger.
    assert "removals-left-out" in [note["code"] for note in alone["notes"]]
    causes = relay["spares"]["causes"]
    assert alone["months"][-1]["total"] == pytest.approx(
        causes["failures"], abs=causes["damage"] / 2
    )


def test_a_plain_list_of_ages_is_the_fitted_items(run_json, write):
    found = run_json(
        "spares",
        write(ages="hours,count|0,3|900,2"),
        "--weibull",
        "2,5000",
        "--hours-per-day",
        10,
        "--interval",
        800,
        "--stock",
        1,
    )
    assert (found["fitted"], found["overdue"], found["order_in_days"], found["notes"]) == (
        5,
        2,
        0,
        [],
    )


@pytest.mark.parametrize("bad", ["0", "-1", "nan", "inf"])
def test_impossible_numbers_exit_2(run, bad):
    for command in (
        ["replace", "--weibull", f"{bad},1000", *COSTS],
        ["replace", "--weibull", f"2,1000,{bad}", *COSTS],
        ["replace", "--weibull", "2,1000", "--preventive-cost", bad, "--failure-cost", 5],
        ["replace", "--weibull", "2,1000", *COSTS, "--examination", bad],
        ["replace", "--weibull", "2,1000", *COSTS, "--min-reliability", bad],
        [*INSPECT, "--defect-rate", bad, "--failure-rate", 2],
        [*INSPECT, *RATES, "--current-interval", bad],
        ["inspect", DATA / "equipment.csv", "--budget", bad],
        ["spares", "--weibull", "2,1000,5", *PACE, "--interval", bad],
    ):
        assert run(*command, status=2).stderr.startswith("Error")


@pytest.mark.parametrize(
    "command",
    [
        ["replace", *COSTS],
        ["replace", "--weibull", "2,9"],
        ["replace", "--weibull", "2,9,5", "--weibull", "3,9", *COSTS],
        [*INSPECT],
        ["inspect", *RATES],
        ["spares", "--weibull", "2,9,5"],
        ["spares", "--weibull", "2,0.1,5", *PACE],
    ],
)
def test_an_incomplete_request_exits_2(run, command):
    assert run(*command, status=2).stderr.startswith("Error")


def test_equipment_costs_may_carry_a_currency(run_json, write):
    plain = DATA / "equipment.csv"
    signed = write(equipment=plain.read_text().replace(",200,", ",$200,").replace(",80,", ",$80,"))
    found = [run_json("inspect", path, "--budget", 15_000) for path in (plain, signed)]
    assert found[1] == found[0]
