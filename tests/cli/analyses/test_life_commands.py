import openpyxl
import pytest
from examples import DATA, reference


@pytest.mark.parametrize("command", ["fit", "survival"])
def test_every_real_file_loads_as_it_is(run_json, real_data, tmp_path, command):
    for path in [*real_data.glob("lives/*"), *real_data.glob("recurrent/*")]:
        result = run_json(command, path, "--out", tmp_path / "r.html", "--out", tmp_path / "r.xlsx")
        assert not [note for note in result["notes"] if note["level"] == "problem"]
        assert result["fits"][0]["status"] == "ok" if command == "fit" else result["curve"]


@pytest.mark.parametrize("file", reference("awkward-lives"))
def test_awkward_files_give_every_output(run, run_json, tmp_path, file):
    path, outputs = (
        DATA / "awkward-lives" / f"{file}.csv",
        ("--out", tmp_path / "r.html", "--out", tmp_path / "r.xlsx"),
    )
    (found,) = run_json("fit", path, "--distribution", "weibull")["fits"]
    known = reference("awkward-lives")[file]
    assert found["status"] == ("ok" if known else "no-estimate")
    assert found["parameters"] == (known and pytest.approx(known["parameters"], rel=1e-6))
    assert "Life data analysis" in run("fit", path, "--bayes", "--at", 0, *outputs).stdout
    assert "Survival curve" in run("survival", path, *outputs).stdout


def test_fits_come_best_first_with_the_fixed_keys(run_json, real_data):
    fits = run_json("fit", real_data / "lives/repairtimes.csv")["fits"]
    assert fits[0].keys() >= {
        "group",
        "distribution",
        "status",
        "parameters",
        "log_likelihood",
        "failures",
        "suspensions",
    }
    assert [fit["aicc"] for fit in fits] == sorted(fit["aicc"] for fit in fits)
    assert len(fits) == 7


def test_by_mode_keeps_every_life_in_each_fit(run_json, real_data):
    fits = run_json(
        "fit", real_data / "lives/shockabsorber.csv", "--by", "mode", "--distribution", "weibull"
    )["fits"]
    assert [(fit["group"], fit["failures"], fit["suspensions"]) for fit in fits] == [
        ("Mode1", 7, 31),
        ("Mode2", 4, 34),
    ]


def test_survival_has_the_fixed_keys(run_json, real_data):
    result = run_json("survival", real_data / "lives/shockabsorber.csv")
    assert result["curve"][0].keys() >= {"age", "survival", "lower", "upper"}
    assert result["restricted_mean"] == pytest.approx(22_874.73, abs=0.005)


def test_a_trend_is_found_and_warns_the_fit(run, run_json, real_data, tmp_path):
    path = real_data / "recurrent/halfbeak.csv"
    assert (
        "more often with age"
        in run("trend", path, "--out", tmp_path / "r.html", "--out", tmp_path / "r.xlsx").stdout
    )
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["Mean cumulative function"].max_row > 60
    assert "lives-trend" in [note["code"] for note in run_json("fit", path)["notes"]]


def test_exported_lives_give_the_same_fits_by_part_and_serve_as_a_prior(run, run_json, tmp_path):
    lives = tmp_path / "lives.csv"
    run("analyze", DATA / "depot", "--lives", lives)
    fits = run_json(
        "fit", lives, "--by", "part", "--distribution", "weibull", "--out", tmp_path / "r.html"
    )["fits"]
    assert {fit["group"]: fit["parameters"] for fit in fits}["door relay"] == pytest.approx(
        reference("depot")["parts"]["door relay"]["weibull"]
    )
    result = run_json(
        "fit",
        lives,
        "--only",
        "part=door relay",
        "--by",
        "line",
        "--fitted",
        "5=3",
        "--fitted",
        "7=1",
        "--prior-b10",
        "80000,160000",
    )
    assert (result["comparison"]["weights"], len(result["bayesian"])) == ({"5": 3, "7": 1}, 2)
    earlier = DATA / "awkward-lives/ties-at-the-cut-off.csv"
    notes = run_json(
        "fit",
        lives,
        "--only",
        "part=compressor",
        "--distribution",
        "weibull",
        "--prior-fit",
        earlier,
    )["notes"]
    assert "prior-conflict" in [note["code"] for note in notes]


@pytest.mark.parametrize(
    "options",
    [
        ["--distribution", "gamma"],
        ["--by", "depot"],
        ["--by", "mode"],
        ["--shape", "-1"],
        ["--at", "-1"],
        ["--b-life", "100"],
        ["--prior-b10", "1,000,2,000"],
        ["--prior-shape", "1,2"],
        ["--fitted", "a=1"],
        ["--survived", "5"],
        ["--distribution", "sev", "--bayes"],
    ],
)
def test_bad_options_exit_2(run, options):
    assert run("fit", DATA / "awkward-lives/tiny-ages.csv", *options, status=2).stderr.startswith(
        "Error"
    )


def test_the_fit_that_is_reported_is_one_that_exists(run, write):
    assert (
        "Exponential: one in ten" in run("fit", write(data="hours,status|100,S|200,S|300,F")).stdout
    )
    run("fit", write(data="lower,upper|31,|0,155|73,|0,66|0,88|19,19"), "--bayes")
