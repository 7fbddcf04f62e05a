PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: run test lint types installs bench

run: $(VENV)/run.installed
	$(BIN)/seaspec-dashboard

test: $(VENV)/test.installed
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(VENV)/test.installed types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the folder-to-package mapping, so it reads the source through links.
types: $(VENV)/test.installed
	mkdir -p build/types/core build/types/rest/seaspec
	ln -sfn ../../../core build/types/core/seaspec
	ln -sfn ../../../../dashboard ../../../../assets build/types/rest/seaspec/
	cd build/types && MYPYPATH=core:rest $(abspath $(BIN))/mypy --config-file ../../pyproject.toml \
		-p seaspec -p seaspec.dashboard

installs: $(VENV)/test.installed
	$(BIN)/python -m tests.installs

bench: $(VENV)/bench.installed
	$(BIN)/python -m tests.benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/run.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

$(VENV)/%.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e ".[$*]"
	touch $@
