# Needs only Python 3.11+ and make. Everything is installed inside this folder.
ifeq ($(OS),Windows_NT)
PYTHON ?= python
SCRIPTS := Scripts
EXE := .exe
else
PYTHON ?= python3
SCRIPTS := bin
endif
UV := .tools/uv/$(SCRIPTS)/uv$(EXE)
BIN := .venv/$(SCRIPTS)
QUIETLY := --quiet --disable-pip-version-check
SYNC := $(UV) sync --quiet --locked --inexact

.PHONY: demo demo-plan demo-search test slow-tests lint lint-js benchmarks

# The demo imports a third of what is installed, so Python makes and keeps the bytecode as it goes.
demo: export PYTHONDONTWRITEBYTECODE :=
demo: $(UV)
	$(SYNC) --no-dev --no-compile-bytecode
	@$(MAKE) --no-print-directory --jobs 2 demo-plan $(if $(wildcard demo),,demo-search)

demo-plan:
	$(if $(wildcard demo),,$(BIN)/fuelroute init demo --example thailand)
	$(BIN)/fuelroute plan --workspace demo --date 2026-01-05

# A head start for the compiler, on the other core. If it fails, the plan compiles for itself.
demo-search:
	@$(BIN)/python -m models.solvers.compilation >/dev/null 2>&1 || true

# A file's tests share their workspaces and plans, so they stay in one process unless they are slow.
test: TESTS := -m "not slow" --dist loadfile
slow-tests: TESTS := -m slow --dist loadgroup
# Many tests start the program, which is quicker once compiled, even if Python may not do that itself.
test slow-tests: $(UV)
	$(SYNC)
	$(BIN)/python -m compileall -q fuelroute flows connectors data_contracts models
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --no-loadscope-reorder $(TESTS)

lint: $(UV)
	$(SYNC) --group benchmarks
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# Apart from `lint`, since it alone needs Node.
lint-js:
	npx --yes @biomejs/biome@2.6.11 lint --error-on-warnings

# DATA, which is optional, is the folder of public data that docs/benchmarks.md describes.
benchmarks: $(UV)
	$(SYNC) --group benchmarks
	$(BIN)/python -m benchmarks.solver $(if $(DATA),--data $(DATA))

# Python's own pip, if it has one, saves the seconds that installing another would take.
$(UV):
	$(PYTHON) -m venv --without-pip .tools/uv
	$(PYTHON) -m pip --python .tools/uv install $(QUIETLY) uv 2>/dev/null || \
		($(PYTHON) -m venv .tools/uv && .tools/uv/$(SCRIPTS)/pip install $(QUIETLY) uv)
