PYTHON ?= python3
VENV ?= .venv
PROFILE ?= quick
WORKERS ?= 2
BIN := $(VENV)/bin
PARALLEL := -n $(WORKERS) --durations=10
INSTALL := $(if $(shell command -v uv),uv pip install --python $(BIN)/python,$(BIN)/python -m pip install) --quiet

.PHONY: reproduce test lint pytest notebooks docs lab bench

## Run the notebooks, write figures/ and the report in out/. The longer profiles need `lotlib fetch` first.
reproduce: $(VENV)/.installed
	$(BIN)/lotlib reproduce --profile $(PROFILE) --out out --figures figures

test: lint pytest notebooks docs

lint: $(VENV)/.installed-dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy

pytest: $(VENV)/.installed-dev
	$(BIN)/pytest $(PARALLEL) --dist worksteal

## Compare the notebooks with their stored outputs, without original data.
notebooks: $(VENV)/.installed-dev
	LOTLIB_DATA= $(BIN)/pytest $(PARALLEL) --dist loadscope --nbval --nbval-current-env \
		--nbval-cell-timeout 300 notebooks/*.ipynb

## The manual and the stored notebooks as one site. It is built afresh, so that every broken link is an error.
docs: $(VENV)/.installed-dev
	rm -rf build/site
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir website . build/site
	@echo "Open build/site/index.html"

lab: $(VENV)/.installed
	$(BIN)/jupyter lab notebooks

bench: $(VENV)/.installed $(VENV)/rival/.installed
	LOTLIB_RIVAL_PYTHON=$(VENV)/rival/bin/python $(BIN)/python -m benchmarks

## discrete-optimization, for the benchmark on CSPLib 58, in an environment of its own. It imports gurobipy.
$(VENV)/rival/.installed: | $(BIN)/python
	$(PYTHON) -m venv $(VENV)/rival
	$(VENV)/rival/bin/python -m pip install --quiet discrete-optimization==0.9.1 gurobipy
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[scip]'
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[dev,docs,cluster,scip]'
	touch $@ $(VENV)/.installed
