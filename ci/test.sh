#!/usr/bin/env bash
# Runs all tests, after `ci/setup.sh test`. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."

export SPINDRIFT_PYTHON=$PWD/target/venv/bin/python3
cargo test --release --locked --no-fail-fast "$@"
