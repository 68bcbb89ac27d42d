PYTHON ?= python3
BIN := .venv/bin
DATA ?=
ONLY ?=
PINS ?=

.PHONY: demo test lint quick bench dashboard lock

demo: .venv/installed
	$(BIN)/lotloop run make-and-pack --out results

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test: lint
	$(BIN)/lotloop plan three-items --json > /dev/null  # compiles the search once, and not in every test process
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

quick: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 -m "not slow" tests/planner tests/simulator tests/files

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ONLY)

dashboard: .venv/installed-dev
	$(BIN)/python -m tools.dashboard > dashboards/grafana/lotloop.json

lock:
	$(PYTHON) -m venv --clear .venv/lock
	.venv/lock/bin/pip install --quiet ".[dev]"
	.venv/lock/bin/pip freeze --exclude lotloop > .ci/lock.txt

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet $(PINS) --editable ".[dev]"
	touch $@ .venv/installed
