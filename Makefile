PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: report setup test lint sweep lab refresh mutations bench lock clean help

report: $(READY) ## Execute the notebooks into outputs/ (the default)
	$(BIN)/groundbeam report

setup: $(READY) ## Build .venv from requirements.txt

# uv installs in seconds; pip takes over where only pip knows the way to the packages.
$(READY): pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "groundbeam needs Python 3.11 or newer: try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -r requirements.txt -e . \
		|| $(BIN)/python -m pip install --quiet -r requirements.txt -e .
	touch $@

test: lint ## Run every check: ruff, mypy, pytest, and nbval on the stored notebooks
	$(BIN)/pytest -q --nbval --nbval-current-env tests notebooks

lint: $(READY) ## Run ruff and mypy alone
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

sweep: $(READY) ## Run notebook 2 over concrete classes and soils into outputs/sweep/
	$(BIN)/groundbeam sweep 02_shear_failure -p concrete B15 B20 B25 B30 B40 -p soil medium-sand fine-sand sandy-loam loam clay --out outputs/sweep

lab: $(READY) ## Open JupyterLab on the notebooks and the outputs
	$(BIN)/jupyter lab

refresh: $(READY) ## Re-execute the stored notebooks in place, after a change of results
	$(BIN)/python -m groundbeam.workflow.refresh notebooks/*.ipynb

mutations: $(READY) ## Show that nbval fails when a coefficient behind each notebook changes
	$(BIN)/python tests/mutations.py

bench: $(READY) ## Measure speed, as ratios within one run
	$(BIN)/python benchmarks/notebooks.py

lock: $(READY) ## Pin requirements.txt again from pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra lab --extra class --extra dask --extra test --no-annotate --custom-compile-command "make lock" pyproject.toml -o requirements.txt

clean: ## Remove outputs/ and the caches, but not .venv
	rm -rf outputs .hypothesis .mypy_cache .pytest_cache .ruff_cache

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-10s %s\n", $$1, $$2}' Makefile
