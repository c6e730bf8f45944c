PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long mutate lint docs

demo: .venv/installed
	$(BIN)/pansops demo demo

test: lint
	$(BIN)/pytest -n auto -m "not long"

test-long: .venv/installed-dev
	$(BIN)/pytest -n auto -m long

mutate: .venv/installed-dev
	$(BIN)/python tests/mutation/run.py

docs: .venv/installed-dev
	$(BIN)/python docs/make_reference.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@
