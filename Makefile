PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

.PHONY: build test test-slow test-all lint mutate bench oldest newest

build: $(READY)
	$(BIN)/closedform build

test: $(READY)
	$(ONE_THREAD) $(BIN)/pytest -q -n auto

test-slow: $(READY)
	$(ONE_THREAD) $(BIN)/pytest -q -n auto -m "slow and not thorough"

test-all: $(READY)
	$(ONE_THREAD) $(BIN)/pytest -q -n auto -m ""

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	.ci/types
	.ci/imports

mutate: $(READY)
	$(ONE_THREAD) $(BIN)/python -m benchmarks.mutate

bench: $(READY)
	$(BIN)/pip install -q -c constraints.txt -e ".[bench]"
	$(BIN)/python -m benchmarks

# PyNiteFEA needs a recent NumPy, so its comparison skips here.
oldest: $(READY)
	$(BIN)/pip install -q uv
	$(BIN)/uv venv -q --clear --python $(BIN)/python .venv/oldest
	$(BIN)/uv pip install -q --python .venv/oldest --resolution lowest-direct -e ".[dask]" \
		"pytest>=8" "pytest-xdist>=3.5" "hypothesis>=6.100" "pint>=0.24.4" "$$(grep -i ^pycba== constraints.txt)" "$$(grep ^ruff== constraints.txt)"
	$(ONE_THREAD) .venv/oldest/bin/pytest -q -n auto

# The newest libraries may need a newer Python: make newest PYTHON=python3.13
newest:
	$(PYTHON) -m venv --clear .venv/newest
	.venv/newest/bin/pip install -q -e ".[dev]"
	$(ONE_THREAD) .venv/newest/bin/pytest -q -n auto

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("closedform needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e ".[dev]"
	@# pip compiles what it copies, but not a checkout, and Python may be told to keep no bytecode.
	$(BIN)/python -m compileall -q api cli codegen derivations evaluation generated problems publish studies verify workbench
	touch $@
