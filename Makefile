PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo check test lint benchmark messages reference

demo: .venv/installed
	$(BIN)/railrams demo

# Each worker has a core, so more threads would only wait for each other.
check test: export POLARS_MAX_THREADS = 1
check test: export OPENBLAS_NUM_THREADS = 1

SLOW := operation *in_a_browser.py *whole_site.py *access.py *fuzzing.py *invariance.py \
	*against_simulation.py *ten_years.py demonstration/test_plans.py cli/test_commands.py test_docs.py \
	workspace/maintenance workspace/imports web/studies/test_analyses.py web/pages/test_records.py \
	cli/analyses/test_life_commands.py fleet/indices/test_trees_and_codes.py *import_pages.py \
	*live_results.py *on_a_workspace.py policy/inspection/test_inspection.py \
	fleet/parts/test_holes.py

check: lint
	$(BIN)/pytest -q -n auto --dist worksteal $(SLOW:%='--ignore-glob=tests/%')

test: .venv/installed
	$(BIN)/python -m compileall -q src
	$(BIN)/pytest -n auto --dist worksteal
	$(BIN)/python tests/postgres.py -n auto --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict src
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[peers]"
	$(BIN)/python benchmarks/analyze.py
	$(BIN)/python benchmarks/orders.py
	$(BIN)/python benchmarks/holes.py --designs 580
	$(BIN)/python benchmarks/proving_ground --workers 2
	$(BIN)/python benchmarks/verdicts.py
	$(BIN)/python benchmarks/life.py
	$(BIN)/python benchmarks/replacement.py
	$(BIN)/python benchmarks/plans.py
	$(BIN)/python benchmarks/diagrams.py
	$(BIN)/python benchmarks/scale.py --backups

messages: .venv/installed
	$(BIN)/pybabel -q extract -F babel.cfg --no-location --sort-output --project railrams -o railrams.pot src
	$(BIN)/pybabel -q update -D railrams -i railrams.pot -d src/railrams/locale \
		--no-fuzzy-matching --ignore-obsolete --ignore-pot-creation-date

reference: .venv/installed
	$(BIN)/python docs/make_reference.py

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
