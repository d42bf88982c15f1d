#!/usr/bin/env bash
# Builds a current PETSc as clusters often have it, and tests against it: on MPICH, with 64-bit indices and no hypre or
# Scotch.
#
#   ci/other-petsc.sh          build PETSc unless it is there, then run the tests
#   ci/other-petsc.sh build    only build PETSc
#
# PETSC_VERSION picks the release, PETSC_WORK the folder (default target/other-petsc), JOBS the parallel jobs.
set -euo pipefail
cd "$(dirname "$0")/.."

version=${PETSC_VERSION:-3.26.2}
work=$(realpath -m "${PETSC_WORK:-target/other-petsc}")
prefix=$work/petsc-$version-mpich
jobs=${JOBS:-$(nproc)}

build_petsc() (
    unset PETSC_DIR PETSC_ARCH
    rm -rf "$work/source"
    mkdir -p "$work/source"
    cd "$work/source"
    python3 -m venv venv
    # PyPI's `petsc` package is the whole source tree.
    venv/bin/pip download --quiet --no-deps --no-binary petsc "petsc==$version"
    mkdir tree
    tar -xf petsc-*.tar.gz -C tree --strip-components=1
    cd tree
    python3 ./configure --prefix="$prefix" --with-64-bit-indices --with-debugging=0 COPTFLAGS=-O1 \
        --with-cc=mpicc --with-cxx=0 --with-fc=0 --with-x=0 --with-make-np="$jobs"
    make all
    make install
    touch "$prefix/complete"
    cd "$work"
    rm -rf source
)

ci/setup.sh petsc-source
# Debian gives the plain names to Open MPI.
mkdir -p "$work/bin"
for program in mpicc mpiexec; do ln -sf "$(command -v "$program.mpich")" "$work/bin/$program"; done
# The launcher looks for its helper beside the name that it was called by.
ln -sf "$(command -v hydra_pmi_proxy)" "$work/bin"
export PATH=$work/bin:$PATH

[ -e "$prefix/complete" ] || build_petsc
[ "${1:-}" = build ] && exit

ci/setup.sh test
cc -shared -fPIC -O2 -o "$work/yield.so" ci/yield.c
LD_PRELOAD=$work/yield.so PETSC_DIR=$prefix PETSC_ARCH='' CARGO_TARGET_DIR=$work/target ci/test.sh --jobs "$jobs"
