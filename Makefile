PYTHON ?= python3
BIN := .venv/bin
KERNEL := pyproject.toml CMakeLists.txt $(wildcard qcalc/kernel/*.cpp qcalc/kernel/*.hpp)

.PHONY: demo test lint install

demo: install
	cat examples/rooms.qcn
	$(BIN)/qcalc solve --show examples/rooms.qcn

test: install .venv/all.stamp .venv/test.stamp
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: install .venv/all.stamp .venv/lint.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror qcalc/kernel/*.cpp qcalc/kernel/*.hpp

# An editable install compiles no bytecode, and start-up is a third slower without it.
install: .venv/kernel.stamp
	@$(BIN)/python -m compileall -q qcalc

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/kernel.stamp: $(KERNEL) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# Installs the requirements of one extra without building the kernel again.
.venv/%.stamp: pyproject.toml | .venv/kernel.stamp
	$(BIN)/python -c "import tomllib; project = tomllib.load(open('$<', 'rb'))['project']; \
	print(*project['optional-dependencies']['$*'], sep='\n')" > .venv/$*.txt
	$(BIN)/python -m pip install --quiet --requirement .venv/$*.txt
	touch $@
