PYTHON ?= python3
BIN := .venv/bin
CORES := $(shell $(PYTHON) -c "import os; print(min(4, os.cpu_count()))")
# More than there are cores, since the tests of servers and browsers mostly wait. `quick` has none of those.
WORKERS ?= $(if $(filter 1,$(CORES)),2,4)
# Idle threads for linear algebra would spin in each of the many processes that tests start.
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses $(WORKERS) --dist worksteal
DATA ?=
ONLY ?=
PINS ?=

.PHONY: demo test lint pages quick round-trip compiled bench dashboard lock

demo: .venv/installed
	$(BIN)/lotloop run make-and-pack --out results

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

pages: web/node_modules
	cd web && npm run --silent format && npm run --silent check && npm run --silent build

test: lint compiled
	$(PYTEST)

quick: WORKERS = $(CORES)
quick: compiled
	$(PYTEST) -m "not slow" tests/planner tests/simulator tests/files

# From a real Tryton to a plan and back. Tryton has an environment of its own, since it brings lxml, which openpyxl would use.
round-trip: .venv/installed .venv/tryton/installed
	LOTLOOP=$(abspath $(BIN))/lotloop .venv/tryton/bin/python -m pytest tests/tryton

# Bytecode, and then the searches two at a time, so that no test process compiles them for itself.
compiled: .venv/installed-dev
	$(BIN)/python -m compileall -q lotloop planner simulator
	printf 'glsp\ndlsp\n' | xargs -P 2 -I MODEL $(BIN)/lotloop run three-items --set planner.model=MODEL > /dev/null
	printf '%s\n' 'tests/cases/two-roomy.yaml --set periods=12 --set planner.objective=expected' tests/cases/clock/tank.yaml \
		| xargs -P 2 -L 1 $(BIN)/lotloop run > /dev/null

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ONLY)

dashboard: .venv/installed-dev
	$(BIN)/python -m tools.dashboard > dashboards/grafana/lotloop.json
	tools/check-dashboard

lock:
	$(PYTHON) -m venv --clear .venv/lock
	.venv/lock/bin/pip install --quiet ".[dev]"
	.venv/lock/bin/pip freeze --exclude lotloop > .ci/lock.txt

web/node_modules: web/package-lock.json
	cd web && npm ci --silent
	touch $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/tryton/installed: tests/tryton/requirements.txt | $(BIN)/pip
	$(PYTHON) -m venv .venv/tryton
	.venv/tryton/bin/pip install --quiet --requirement $<
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet $(PINS) --editable ".[dev]"
	touch $@ .venv/installed
