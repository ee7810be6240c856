PYTHON ?= python3
VENV ?= .venv
PORT ?= 8000
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: serve test test-all lint constraints

serve: $(VENV)/.run
	$(BIN)/dmlex-ld serve examples/birds.xml --store $(VENV)/example-store --port $(PORT)

test: $(VENV)/.test
	$(PYTEST) -m "not slow"

test-all: $(VENV)/.test
	$(PYTEST)

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# PyTorch has a build for each kind of machine, so .ci/run names its version.
constraints:
	echo torch | uv pip compile pyproject.toml --extra test --extra lint --extra semantic --excludes - \
		--universal --python-version 3.11 --no-annotate --custom-compile-command "make constraints" \
		--quiet --output-file constraints.txt $(UPGRADE)

$(VENV)/.run: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(VENV)/.test $(VENV)/.lint: $(VENV)/.%: $(VENV)/.run
	$(INSTALL) ".[$*]"
	touch $@
