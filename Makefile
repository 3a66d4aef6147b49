# Needs Python 3.11 or later, and nothing else except where a target says so.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/.ready
BUILD := "$(BIN)/jupyter-book" build . -W -n --keep-going -q
PARALLEL := -n auto --maxprocesses 4

# Kernels must come from this environment. The matrices are too small to gain from more threads.
export PATH := $(BIN):$(PATH)
export JUPYTER_PREFER_ENV_PATH := 1
export OMP_NUM_THREADS := 1
export OPENBLAS_NUM_THREADS := 1
export VECLIB_MAXIMUM_THREADS := 1

# Without the venv module's pip, Python leaves half an environment behind; remove it.
venv = $(PYTHON) -m venv --clear $(1) || { rm -rf $(1); \
	echo "$(PYTHON) could not create $(1). On Debian or Ubuntu: sudo apt install python3-venv. Then run make again." >&2; \
	exit 1; }
# With UV set to the path of uv, that installs in place of pip.
install = $(if $(UV),"$(UV)" pip install --python "$(1)/python","$(1)/python" -m pip install) --quiet
NBVAL := "$(BIN)/pytest" $(PARALLEL) --dist loadscope --no-loadscope-reorder --nbval --nbval-current-env

.PHONY: book test test-browser test-rerun test-released test-oldest lint refresh lab handouts pdf bench clean

book: $(READY)
	$(BUILD)
	test -s _build/html/index.html && test -s _build/html/claims.json

# In the order given, so that the slow tests of the build do not run alone at the end.
test: $(READY)
	$(NBVAL) notebooks tests mempkg

# Needs Chromium, on PATH or named by CHROMIUM.
test-browser: book
	"$(BIN)/pytest" $(PARALLEL) tests/browser/test_*.py

# The part of make test that runs the chapters and their suggested changes, and checks the handouts.
test-rerun: $(READY)
	$(NBVAL) notebooks tests/book/test_handouts.py

# Needs the repository's history.
test-released: $(READY)
	"$(BIN)/pytest" $(PARALLEL) tests/rerun/test_released.py

# Needs Python 3.11 or 3.12: the oldest NumPy and SciPy have no wheels for later ones.
test-oldest:
	@$(call venv,.venv-oldest)
	$(PYTHON) tests/oldest.py > .venv-oldest/pins.txt
	$(call install,.venv-oldest/bin) -r .venv-oldest/pins.txt pytest pytest-xdist -e .
	.venv-oldest/bin/pytest -q $(PARALLEL) --ignore=tests/book tests mempkg

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

refresh: $(READY)
	"$(BIN)/python" -m book._tools.refresh $(or $(NOTEBOOKS),notebooks/*.ipynb)
	"$(BIN)/python" -m book._tools.cover book/_static

# Containers often have no user but root. The server still listens on localhost only, behind its token.
lab: $(READY)
	"$(BIN)/jupyter" lab --allow-root notebooks

handouts: $(READY)
	"$(BIN)/python" -m book._tools.exercises notebooks _build/handouts

# Needs XeLaTeX and latexmk.
pdf: $(READY)
	$(BUILD) --builder latex
	$(MAKE) -C _build/latex LATEXMKOPTS="-interaction=nonstopmode -halt-on-error -silent"
	"$(BIN)/python" -m book._tools.check_pdf _build/latex/membrane-filtration-theory.log

bench: $(READY)
	"$(BIN)/python" -m pip install --quiet -c requirements.txt -e ".[bench]"
	"$(BIN)/python" -m tests.benchmarks.run $(TABLES)

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	@"$(BIN)/python" -m pip --version >/dev/null 2>&1 || $(call venv,.venv)
	$(call install,$(BIN)) -r requirements.txt -e .
	@# Build the font cache now: matplotlib announces it on stderr, which would fail a notebook.
	"$(BIN)/python" -c "import matplotlib.font_manager"
	touch $@
