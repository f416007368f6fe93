PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.lock

# Tests and benchmarks start hundreds of processes, which should not each compile the source.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-slow lint bench shift pictures lock

demo: $(VENV)/.product
	@$(BIN)/rammlog demo

# Many tests wait for a port or a process, so four at once pay even on two cores.
test: $(VENV)/.tools
	$(BIN)/pytest --numprocesses 4 --dist worksteal --quiet -m "not slow"

# Long scenarios with several processes, a broker or a browser.
test-slow: $(VENV)/.tools
	$(BIN)/pytest --numprocesses 4 --dist worksteal --quiet -m slow

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.tools
	$(BIN)/python -m tests.benchmarks

shift: $(VENV)/.tools
	$(BIN)/python -m tests.shift

pictures: $(VENV)/.tools
	$(BIN)/python -m tests.dashboard.picture
	$(BIN)/python -m tests.exchange.exports.picture

# Needs uv.
lock:
	sed -i '2,$$d' requirements.lock
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--extra dev pyproject.toml >> requirements.lock

$(VENV)/.made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rammlog needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.product: $(VENV)/.made pyproject.toml requirements.lock
	@echo "Installing rammlog into $(VENV). The first time takes about a minute."
	@$(INSTALL) --editable .
	@touch $@

$(VENV)/.tools: $(VENV)/.made pyproject.toml requirements.lock
	@echo "Installing rammlog and its test tools into $(VENV)."
	@$(INSTALL) --editable '.[dev]'
	@touch $@ $(VENV)/.product
