PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
DESIGNS := $(sort $(basename $(notdir $(wildcard sims/*.toml))))
BUILDINGS := $(basename $(notdir $(shell grep -l '^\[building' sims/*.toml)))

.DEFAULT_GOAL := help
.PHONY: help setup sim netlists models notebooks report check test test-browser lint bench $(DESIGNS:%=sim-%)

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-14s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
	@printf '  %-14s %s\n' 'sim-<design>' 'simulate one of: $(DESIGNS)'

setup: $(READY) ## make .venv and get ngspice (every other target does this first)

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("rfamp needs Python 3.11 or later: make PYTHON=python3.11 ...")'
	@test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@$(BIN)/python -m compileall -q src
	@touch $@

$(READY): $(VENV)/.installed
	@sh scripts/get-ngspice.sh $(VENV)
	@touch $@

sim: $(DESIGNS:%=sim-%) ## simulate every shipped design into out/

$(BUILDINGS:%=sim-%): sim-%: $(READY)
	@$(BIN)/rfamp budget sims/$*.toml --out out

$(patsubst %,sim-%,$(filter-out $(BUILDINGS),$(DESIGNS))): sim-%: $(READY)
	@$(BIN)/rfamp sim sims/$*.toml --engine ngspice --out out --distortion

netlists: $(READY) ## regenerate netlists/
	@$(BIN)/python scripts/netlists.py

models: $(READY) ## fit models/*.lib anew
	@$(BIN)/python scripts/models.py

notebooks: $(READY) ## run the notebooks into out/; with KEEP=1, store their new outputs
	@$(BIN)/python scripts/notebooks.py $(if $(KEEP),sims/notebooks,out/notebooks)

report: $(READY) ## write the redesign's page anew, into docs/
	@$(BIN)/rfamp report multiband-redesign -o docs/redesign.html \
		--beside multiband --beside catalogue/commercial.toml

check: $(READY) ## run the checks of every shipped design in ngspice
	@$(BIN)/rfamp check --engine ngspice --junit out/checks.xml

test: $(READY) ## run the tests
	$(BIN)/pytest -q -n auto

test-browser: $(READY) ## test the HTML report in headless Chromium
	@sh scripts/get-chromium.sh $(VENV)
	$(BIN)/pytest -q -m browser

lint: $(READY) ## ruff, strict mypy and the import layers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY) ## print speed ratios
	@for script in benchmarks/bench_*.py; do $(BIN)/python $$script || exit; done
