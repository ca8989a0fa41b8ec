from dataclasses import asdict, replace

import numpy as np
from examples import DATA

from railrams import analyze, read_tables
from railrams.fleet.analysis import spares_basis_of
from railrams.fleet.parts.spares.basis import forecast_from


def test_the_basis_taken_from_an_analysis_gives_that_analysis_its_forecasts():
    analysis = analyze(read_tables(DATA / "depot"))
    bases = {part.part: spares_basis_of(analysis, part.part) for part in analysis.parts}
    assert {name for name, basis in bases.items() if basis} == set(analysis.spares) != set()
    for name, expected in analysis.spares.items():
        found = forecast_from(bases[name], analysis.settings.service_level)
        np.testing.assert_equal(asdict(found), asdict(replace(expected, last_year=None)))
    assert spares_basis_of(analysis, "no such part") is None
