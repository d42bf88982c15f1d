# Each target first installs what it lacks, and says what that is (ci/setup.sh).
#
#   make demo       run a dam break and write its report
#   make test       run the tests
#   make lint       check format, lints and types
#   make validate   run the validation studies; ONLY="NAME..." picks some, ARGS=--help lists them
#   make bench      run the benchmarks; ONLY="NAME..." picks some, ARGS=--help lists its options

SPINDRIFT := $(or $(CARGO_TARGET_DIR),target)/release/spindrift
PYTHON := target/venv/bin/python3

.PHONY: build demo test lint validate bench
.NOTPARALLEL:

build:
	@ci/setup.sh build
	cargo build --release --locked

demo: build
	"$(SPINDRIFT)" run cases/dam_break_2d.yaml -o results/demo --overwrite
	@test -s results/demo/report.html
	@echo "Open this in a browser: $$PWD/results/demo/report.html"

test:
	@ci/setup.sh test
	ci/test.sh

lint:
	@ci/setup.sh python
	ci/lint.sh

validate: build
	@ci/setup.sh python
	$(PYTHON) -m validation --binary "$(SPINDRIFT)" $(ARGS) $(ONLY)

bench: build
	@ci/setup.sh python
	$(PYTHON) -m benches --binary "$(SPINDRIFT)" $(ARGS) $(ONLY)
