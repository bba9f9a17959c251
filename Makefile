# Needs only Python 3.11+ and make. Everything is installed inside this folder.
PYTHON ?= python3
UV := .tools/uv/bin/uv
BIN := .venv/bin
SYNC := $(UV) sync --quiet --locked --inexact

.PHONY: demo test lint benchmarks

demo: $(UV)
	$(SYNC) --no-dev
	test -d demo || $(BIN)/fuelroute init demo --example thailand
	$(BIN)/fuelroute plan --workspace demo --date 2026-01-05

test: $(UV)
	$(SYNC)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup

lint: $(UV)
	$(SYNC) --group benchmarks
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# DATA is the folder of benchmark data that docs/benchmarks.md describes.
benchmarks: $(UV)
	$(SYNC) --group benchmarks
	$(BIN)/python -m benchmarks.solver --data $(DATA)

$(UV):
	$(PYTHON) -m venv .tools/uv
	.tools/uv/bin/pip install --quiet uv
