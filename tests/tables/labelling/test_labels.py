import numpy as np
import polars as pl
import pytest
from examples import note

from railrams import analyze, read_tables, suggest_labels


@pytest.fixture(scope="module")
def excavators(real_data):
    path = real_data / "work-orders/excavators-cleaned.csv"
    return pl.read_csv(
        path,
        infer_schema=False,
        null_values="NA",
        truncate_ragged_lines=True,
        encoding="utf8-lossy",
    )


# The accuracies are those of scikit-learn's own TF-IDF and linear SVM, on the same splits.
@pytest.mark.parametrize(("column", "peer"), [("MajorSystem", 0.817), ("FuncLocation", 0.335)])
def test_from_200_real_orders_it_matches_the_peer_and_knows_how_sure_it_is(
    excavators, column, peer
):
    rows = excavators.drop_nulls(column).filter(pl.len().over(column) >= 20)
    right, sure = [], []
    for seed in range(5):
        mixed = rows[np.random.RandomState(seed).permutation(rows.height)]
        given = mixed[column].head(200).extend_constant(None, rows.height - 200)
        found = suggest_labels(mixed["OriginalShorttext"], given)
        right += (found["label"] == mixed[column][200:]).to_list()
        sure += found["confidence"].to_list()
    right, sure = np.array(right), np.array(sure)
    assert right.mean() >= peer
    bins = np.digitize(sure, np.arange(0.1, 1, 0.1))
    assert np.abs(np.bincount(bins, sure - right)).sum() / sure.size < 0.05


def test_korean_with_other_spacing_and_endings():
    texts = [
        "출입문 닫힘 불량",
        "출입문 열리지 않음",
        "냉방기 소음",
        "냉방 안됨",
        "3호차출입문이 안 닫힘",
        "냉방기에서 누수",
    ]
    found = suggest_labels(texts, ["문", "문", "냉방", "냉방", None, None])
    assert found["label"].to_list() == ["문", "냉방"]


def test_keywords_and_names_need_no_labelled_row():
    texts = ["DCU dead", "door relay burnt", "door off track", "압축기가 멈춤", "dcus", "???"]
    names = {name: name for name in ("door", "door relay")}
    found = suggest_labels(texts, [None] * 6, {"dcu": "controller", "압축기": "compressor"}, names)
    assert found["label"][:4].to_list() == ["controller", "door relay", "door", "compressor"]
    assert found["confidence"][:4].min() > 0.8 > found["confidence"][4:].max()


def test_a_keyword_that_the_labels_contradict_loses_its_weight():
    texts, labels = ["motor of door"] * 40 + ["horn"] * 5, ["door"] * 40 + ["horn"] * 5
    found = suggest_labels([*texts, "motor of door"], [*labels, None], {"motor": "traction"})
    assert found["label"].item() == "door"


def test_labels_that_have_nothing_to_do_with_the_text_get_no_confidence():
    random = np.random.default_rng(0)
    texts = [" ".join(random.choice(list("abcdefgh"), 3)) + f" w{n}" for n in range(600)]
    found = suggest_labels(texts, [*map(str, random.integers(4, size=300)), *[None] * 300])
    assert found["confidence"].mean() == pytest.approx(0.25, abs=0.08)


def test_the_command_numbers_rows_as_a_spreadsheet_and_its_copy_is_analysed(
    write, run, run_json, tmp_path
):
    known = [
        f"2024-01-{n + 1:02},T1,{part} fault {n},{part}"
        for n, part in enumerate(["door", "horn"] * 12)
    ]
    rows = [
        "Orders",
        "date,asset,job,part",
        *known,
        "",
        "2024-02-01,T1,horn fault,NA",
        "2024-02-02,T1,,",
    ]
    path, copy = write(orders="|".join(rows)) / "orders.csv", tmp_path / "labelled.csv"
    found = run_json("label", path, "--text", "job", "--label", "part", "--write", copy)[
        "suggestions"
    ]
    assert [each["row"] for each in found] == [28, 29]
    assert found[0]["label"] == "horn" and found[1]["confidence"] <= 0.5
    analysis = analyze(read_tables(copy))
    assert note(analysis, "suggestions-used").values["count"] == 1
    assert (analysis.failures["part"] == "horn").sum() == 13
    assert "exists" in run("label", path, "--text", "job", "--write", copy, status=2).output
    assert (
        "nothing to learn" in run("label", write(x="description|door") / "x.csv", status=2).output
    )


def test_many_copies_of_a_few_texts_give_no_confidence_in_a_strange_one():
    known = {"inverter trips": "inverter", "door stuck": "door", "speaker mute": "speaker"}
    found = suggest_labels(
        [*[*known] * 50, "30-day inspection", "door stuck"], [*[*known.values()] * 50, None, None]
    )
    assert found["confidence"][0] < 0.7 < 0.95 < found["confidence"][1]
