PYTHON ?= python3
CORES ?= 8
TESTS ?= --numprocesses auto --maxprocesses 4 --dist loadgroup
BIN := .venv/bin

.PHONY: run install test test-browser test-lowest lint docs bench pins

run: install
	@$(BIN)/python -m honeywalk.pipeline.make --cores $(CORES) $(TARGETS)

install: .venv/requirements.installed

test: install
	$(BIN)/python -m pytest $(TESTS)

test-browser: .venv/development.installed
	$(BIN)/python -m pytest -m browser

# Each dependency at the lowest version that pyproject.toml allows. Those have wheels for Python 3.11 and 3.12.
test-lowest: .venv-lowest/installed
	.venv-lowest/bin/python -m pytest $(TESTS)

lint: .venv/development.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m snakefmt --check Snakefile workflow
	$(BIN)/python -m snakemake --lint

docs: .venv/development.installed
	$(BIN)/python -m mkdocs build
	@echo "Open site/index.html in a browser."

bench: .venv/benchmarks.installed
	$(BIN)/python benchmarks/solver.py
	$(BIN)/python benchmarks/tracks.py
	$(BIN)/python benchmarks/visits.py
	$(BIN)/python benchmarks/walks.py
	$(BIN)/python benchmarks/goals.py
	$(BIN)/python benchmarks/selection.py
	$(BIN)/python benchmarks/doubts.py
	$(BIN)/python benchmarks/bumps.py
	$(BIN)/python benchmarks/groups.py
	$(BIN)/python benchmarks/claims.py
	$(BIN)/python benchmarks/colony_size.py
	$(BIN)/python benchmarks/colonies_differ.py
	$(BIN)/python benchmarks/false_misfits.py
	$(BIN)/python benchmarks/walk_claims.py
	$(BIN)/python benchmarks/answers.py
	$(BIN)/python benchmarks/many_trials.py
	$(BIN)/python benchmarks/many_trials.py same
	$(BIN)/python benchmarks/workflow_cost.py

# Needs uv. The tools' pins must agree with those of the product.
PIN := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(PIN) pyproject.toml --extra test -o envs/requirements.txt
	$(PIN) pyproject.toml --all-extras -c envs/requirements.txt | grep -vxFf envs/requirements.txt > envs/development.txt

.venv/requirements.installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "honeywalk needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r envs/requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps -e .
	touch $@

.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	$(PYTHON) -c 'import tomllib; print(*tomllib.load(open("$<", "rb"))["project"]["dependencies"], sep="\n")' \
		| sed 's/>=/==/' > $(@D)/lowest.txt
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check -c $(@D)/lowest.txt -e '.[test]'
	touch $@

.venv/%.installed: envs/%.txt .venv/requirements.installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c envs/requirements.txt -r $<
	touch $@
