#!/usr/bin/env bash
# Installs the program from the output of `cargo package` and from a local git URL, and runs examples with each in an
# empty folder, alone and under mpiexec. It tests what is committed, and compiles the program twice.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# Both installations reuse the compiled dependencies.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe

try_installation() (
    mkdir "$1/empty"
    cd "$1/empty"
    unset LD_LIBRARY_PATH
    PATH=$1/bin:$PATH
    spindrift --version
    spindrift example dam_break_2d
    spindrift run dam_break_2d.yaml --set time.end=0.01 -o alone
    "${MPIEXEC:-mpiexec}" -n 2 spindrift run dam_break_2d.yaml --set time.end=0.01 -o parallel
    grep -q '"ranks": 2' parallel/summary.json
    test -s alone/fields.pvd
    test -s alone/report.html
    # This one needs a .geo file too.
    spindrift example cylinder_2d
    spindrift check cylinder_2d.yaml
)

git clone --quiet "$checkout" "$work/clone"
git -C "$work/clone" checkout --quiet -B packaged "$(git rev-parse HEAD)"

(cd "$work/clone" && cargo package --locked --no-verify --target-dir "$work/packed")
tar -xzf "$work"/packed/package/spindrift-*.crate -C "$work"
cargo install --locked --path "$work"/spindrift-*/ --root "$work/from-package"
cargo install --locked --git "file://$work/clone" --branch packaged --root "$work/from-git" spindrift
# The installed programs must need nothing of their sources.
rm -rf "$work/clone" "$work"/spindrift-*/

try_installation "$work/from-package"
try_installation "$work/from-git"
echo "Both installations work."
