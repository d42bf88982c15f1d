#!/usr/bin/env bash
# Checks format, lints and types of the Rust, Python and shell code, after `ci/setup.sh python`.
set -euo pipefail
cd "$(dirname "$0")/.."

PATH=$PWD/target/venv/bin:$PATH
cargo fmt --check
cargo clippy --release --locked --all-targets -- -D warnings
mapfile -t python < <(git ls-files '*.py')
ruff check "${python[@]}"
mypy --strict "${python[@]}"
git grep -lz '^#!/usr/bin/env bash' -- ':!*.md' | xargs -0 shellcheck
