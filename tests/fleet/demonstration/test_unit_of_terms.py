from dataclasses import replace

import pytest
from examples import DATA

from railrams import InputError, ReadOptions, demonstrate, read_tables, read_terms


def test_terms_in_km_judge_no_tables_in_miles():
    terms = replace(read_terms(DATA / "terms.toml"), assets=("*",))
    in_km, in_miles = (
        read_tables(DATA / "depot", ReadOptions(distance_unit=unit)) for unit in ("km", "mi")
    )
    assert demonstrate(in_km, terms).record.total > 0
    with pytest.raises(InputError, match="The terms are in km, but the tables in mi"):
        demonstrate(in_miles, terms)
