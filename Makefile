# Each target installs what it needs into .venv, at the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check
BENCHMARKS := parsing latency endurance importing catalog_files whole_files overlapping plotting \
	startup readers.crowd readers.tab readers.silent \
	csep_tests forecast_latency forecast_storage hourly_backtest outlooks linking swarm

# Tests start hundreds of processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: install run demo test check bench schemas constraints

install: .venv/installed

run: .venv/installed
	@exec $(BIN)/jmafeed run

demo: .venv/installed
	@exec $(BIN)/jmafeed demo

# More processes than cores, since many tests mostly wait. BLAS threads would only spin beside them.
test: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 3 --dist worksteal

check: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -m schemas.generate --check

# One missed target does not hide the other figures.
bench: .venv/installed-dev
	@missed=0; for name in $(BENCHMARKS); do \
		echo; echo "== $$name"; $(BIN)/python -m benchmarks.$$name || missed=1; \
	done; exit $$missed

schemas: .venv/installed-dev
	$(BIN)/python -m schemas.generate

constraints: $(BIN)/pip
	$(INSTALL) --upgrade --upgrade-strategy eager -e '.[nats,dask,dev,oracles]'
	{ head -1 constraints.txt; $(BIN)/pip freeze --exclude-editable; } > .venv/constraints.txt
	mv .venv/constraints.txt constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("jmafeed needs Python 3.11 or later: try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing jmafeed into .venv. This takes about a minute, once."
	@$(INSTALL) -c constraints.txt -e .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing jmafeed and its test tools into .venv. This takes a few minutes, once."
	@$(INSTALL) -c constraints.txt -e '.[nats,dask,dev,oracles]'
	@touch $@ .venv/installed
