# Every target sets up what it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
export VIRTUAL_ENV := $(CURDIR)/.venv
export PYO3_PYTHON := $(VIRTUAL_ENV)/bin/python
# Packages are installed without bytecode, and get it as they are used.
unexport PYTHONDONTWRITEBYTECODE
# Cargo would take make's limit on jobs for its own.
unexport MAKEFLAGS MFLAGS

CHECKED := --release --config tools/checked.toml --locked --workspace --exclude gpe-bindings --exclude gpe-pickles
KERNELS := cargo run --quiet --release --locked --config profile.release.package.gpe-tables.opt-level=3 \
	-p gpe-tables --features search --example kernels --
ARM := aarch64-unknown-linux-gnu

.PHONY: demo test test-arm lint bench docs check-install fuzz build tools
.PHONY: test-rust test-python test-oldest-polars test-packages test-checked
.PHONY: calibrate paper study fit search kernels pictures generate
.PRECIOUS: .venv/%.installed

demo: .venv/demo.installed build
	$(BIN)/python examples/demo.py

test: test-rust test-python test-oldest-polars

test-rust: | tools
	cargo test $(CHECKED)

test-python: test-packages build
	$(BIN)/pytest -q -rs

test-oldest-polars: test-packages build
	PYTHONPATH=.venv/oldest-polars $(BIN)/pytest -q -rs -k "polars or Polars"

test-packages: .venv/test.installed .venv/test-data.installed .venv/oldest-polars

# The Python tests on a build with overflow checks, and under AddressSanitizer.
test-checked: test-packages build
	tools/test_checked.sh $(ARGS)

# The Rust tests on the NEON kernels, under an emulator.
test-arm: export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER := aarch64-linux-gnu-gcc
test-arm: export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER := qemu-aarch64 -L /usr/aarch64-linux-gnu
test-arm: | tools
	@command -v qemu-aarch64 >/dev/null && command -v aarch64-linux-gnu-gcc >/dev/null || { \
		echo "An emulator and a linker are needed. On Debian or Ubuntu:"; \
		echo "apt install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross"; exit 1; }
	@test -d "$$(rustc --print target-libdir --target $(ARM))" || rustup target add $(ARM) || { \
		echo "Rust's standard library for $(ARM) is needed: see docs/install.md"; exit 1; }
	cargo test $(CHECKED) --target $(ARM) --exclude gpe-tables --lib --tests

# Clippy compiles the C++ of libFuzzer, but never links it.
lint: .venv/test.installed build
	cargo fmt --all --check
	cargo fmt --manifest-path fuzz/Cargo.toml --check
	cargo clippy --release --locked --workspace --all-targets --all-features -- -D warnings
	CXXFLAGS=-O0 cargo clippy --release --manifest-path fuzz/Cargo.toml --target-dir target -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

# ARGS goes to each benchmark, as in `make bench ARGS="--data ecg.npz"`.
bench: .venv/bench.installed build
	for name in rolling window_cost measures windows classical cliffs toolbox two_series inference long scaling; do $(BIN)/python benches/$$name.py $(ARGS) || exit; done

# Rewrites the planner's constants from timings on this machine, which should be idle.
fit: | tools
	cargo run --release --locked --example fit
	cargo fmt --all

# Looks for cheaper kernels for about 20 minutes, and rewrites their lists in src/tables/lists. Each
# search is given as its counter, its order, its attempts, and the rounds in each attempt.
SEARCHES ?= lags,3,20,20 lags,4,100,20 lags,5,20,300 lags,6,2,600 roles,4,1,60000 roles,5,1,60000 \
	anchors,2,1,100 anchors,3,1,1000 anchors,4,4,2000 anchors,5,4,2000 anchors,6,4,500 anchors,7,2,100
search: | tools
	for search in $(SEARCHES); do $(KERNELS) search $$(echo $$search | tr , ' ') || exit; done

# Prints the code that the build writes from those lists, with a comment on what each sum counts.
kernels: | tools
	@$(KERNELS) print | rustfmt --edition 2024

# Rewrites the signatures and docstrings of all front ends from the tables in python/gpe/_spec.
generate: build
	$(BIN)/python tools/generate

# Redraws the worked steps of docs/algorithms.md.
pictures: .venv/demo.installed
	$(BIN)/python tools/draw_algorithms.py

calibrate: .venv/calibrate.installed build
	$(BIN)/python examples/calibrate $(ARGS)

paper: .venv/paper.installed build
	$(BIN)/python examples/paper

study: .venv/study.installed .venv/study-data.installed build
	$(BIN)/python examples/study $(ARGS)

docs: .venv/docs.installed
	$(BIN)/mkdocs build --strict

check-install: .venv/release.installed
	$(BIN)/python tools/check_install.py

fuzz: | tools
	cargo fuzz --version || cargo install cargo-fuzz --locked
	cargo fuzz run --sanitizer none --release --debug-assertions counters -- -max_total_time=600 -max_len=600 -len_control=0

build: .venv/demo.installed
	@test -e target/release || echo "Compiling the core. The first time takes a few minutes."
	$(BIN)/maturin develop --release

.venv/oldest-polars: .venv/test.installed
	rm -rf $@
	$(BIN)/python -m pip install --quiet --no-compile --target $@ --group oldest-polars

.venv/test-data.installed .venv/study-data.installed: private PIP_OPTIONS := --no-deps --ignore-requires-python

# Only one pip may write to the environment at a time.
.venv/test.installed: | .venv/demo.installed
.venv/test-data.installed: | .venv/test.installed

.venv/%.installed: pyproject.toml | $(BIN)/python
	@echo "Installing the Python packages for '$*' into .venv. That takes up to a minute."
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --no-compile $(PIP_OPTIONS) --group $*
	@touch $@

$(BIN)/python: | tools
	@$(PYTHON) -m venv .venv || { rm -rf .venv; \
		echo "Python's venv module is missing. On Debian or Ubuntu: apt install python3-venv"; exit 1; }

tools:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "Python 3.11 or newer is needed: see https://www.python.org/downloads, or set PYTHON=..."; exit 1; }
	@rustc --version 2>/dev/null | awk -F'[ .]' '{ok = $$3 >= 89} END {exit !ok}' || { \
		echo "Rust 1.89 or newer is needed: see https://rustup.rs, or run 'rustup update'"; exit 1; }
	@command -v cc >/dev/null || { \
		echo "Rust needs a C linker. On Debian or Ubuntu: apt install build-essential"; exit 1; }
