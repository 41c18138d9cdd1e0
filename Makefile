PYTHON ?= python3
BIN := .venv/bin
# Most tests wait on simulated instruments, so more workers than cores pay off.
PYTEST := $(BIN)/pytest --numprocesses 4 --dist worksteal

.PHONY: demo test test-slow test-windows lint bench soak model

demo: .venv/installed
	$(BIN)/benchfuse sweep --sim-bench camera

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

test-slow: .venv/installed-dev
	$(PYTEST) -m slow

# Needs wine and micromamba. ARGS="tests/cli -x" runs other tests than the chosen ones.
test-windows: | $(BIN)/python
	$(BIN)/python .ci/windows.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict benchfuse drivers sim
	$(BIN)/mypy --strict --platform win32 --cache-dir .mypy_cache/win32 benchfuse drivers sim
	$(BIN)/lint-imports

bench: .venv-bench/installed
	.venv-bench/bin/python -m benchmarks

soak: .venv/installed
	$(BIN)/python -m benchmarks.soak
	$(BIN)/python -m benchmarks.soak --functions 600

# Trains benchfuse/camera/digits.onnx anew, which takes about an hour and a half on one core.
model: .venv-model/installed
	.venv-model/bin/python -m training

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[camera]'
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed

# The peers that benchfuse is measured beside stay out of the working environment.
.venv-bench/installed: pyproject.toml benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install --quiet --editable '.[camera]' --requirement benchmarks/requirements.txt
	touch $@

# PyTorch is for training alone.
.venv-model/installed: training/requirements.txt
	$(PYTHON) -m venv .venv-model
	.venv-model/bin/python -m pip install --quiet --requirement training/requirements.txt
	touch $@
