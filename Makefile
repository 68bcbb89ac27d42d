PYTHON ?= python3
BIN := .venv/bin
DATA ?=
ONLY ?=

.PHONY: demo test bench dashboard

demo: .venv/installed
	$(BIN)/lotloop run weekly-lines --out results

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/lotloop plan three-items --json > /dev/null  # compiles the search once, and not in every test process
	$(BIN)/pytest --numprocesses auto --maxprocesses 4

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ONLY)

dashboard: .venv/installed-dev
	$(BIN)/python -m tools.dashboard > dashboards/grafana/lotloop.json

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
