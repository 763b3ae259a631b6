PYTHON ?= python3
BIN := .venv/bin

.PHONY: install demo kernels test test-long test-browser test-deployment lint bench check-package check-ranges pins pin-release

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Arcguard needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	@touch $@

demo: install
	$(BIN)/arcguard demo --out out/demo

kernels: install
	$(BIN)/python -m tests.kernels

test: kernels
	$(BIN)/pytest -q -n 3 --dist loadfile -m 'not long'

# Further cases of the slowest statistical checks. They are not part of .ci/run.
test-long: kernels
	$(BIN)/pytest -q -n 2 -m long

# Needs chromium and nginx.
test-browser: kernels
	$(BIN)/pytest -q tests/browser

# Needs nginx, and Linux with user namespaces, in which a small disk is mounted and filled.
test-deployment: kernels
	$(BIN)/pytest -q tests/deployment

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

check-package: install
	.ci/check-package

# After changing a range in pyproject.toml. It runs the tests twice more, so it is not part of .ci/run.
check-ranges:
	.ci/check-ranges lowest $(PYTHON)
	.ci/check-ranges newest $(PYTHON)

# Pins the newest versions that pyproject.toml allows, and everything that they pull in.
pins:
	rm -rf build/pins && $(PYTHON) -m venv build/pins
	build/pins/bin/python -m pip install --quiet '.[dev]'
	build/pins/bin/python -m pip freeze --exclude arcguard > constraints.txt

# On a release: saves its interface and a backup, to which the tests then hold every later commit.
pin-release: install
	$(BIN)/python -m tests.released.pin $(or $(CHECKOUT),.)
