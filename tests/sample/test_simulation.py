from railrams import Settings, analyze, read_tables
from railrams.report.render.csv_export import write_csv
from railrams.sample import simulate
from railrams.sample.simulation import catalogue


def test_the_analysis_recovers_the_simulated_truth(tmp_path):
    frames = simulate(1)
    assert frames["events"].equals(simulate(1)["events"])
    for name, frame in frames.items():
        with (tmp_path / f"{name}.csv").open("wb") as stream:
            write_csv(frame, stream)
    tables = read_tables(tmp_path)
    assert tables["assets"].filter(type="trainset").height == 60
    assert (
        tables["bom"].filter(tables["bom"]["type"] != "point machine")["subsystem"].n_unique() == 14
    )
    analysis = analyze(tables, Settings(confidence=0.999))
    parts = {part.part: part for part in analysis.parts}
    inspected = {each.part: each for each in analysis.inspections}
    checked = 0
    for truth in catalogue().iter_rows(named=True):
        part = parts[truth["part"]]
        if truth["warning_days"]:
            rates = inspected[truth["part"]].rates
            assert rates.failure_rate.lower < 1 / truth["warning_days"] < rates.failure_rate.upper
            assert rates.defect_rate.lower < 312 / truth["scale"] < rates.defect_rate.upper
            assert 88 < rates.interval < 94
        elif part.failures >= 20:
            checked += 1
            for name, (_value, lower, upper) in part.fit.estimates.items():
                assert lower < truth[name] < upper, (part.part, name)
    assert checked >= 30
