#!/usr/bin/env bash
# Installs what is missing, and says so, on Debian or Ubuntu. Rust itself must be there already.
#
#   ci/setup.sh [PURPOSE...]
#
#   build          PETSc, MPI, libclang and gmsh (always included)
#   test           Chromium, and Python tools in target/venv
#   python         the Python tools alone
#   petsc-source   what ci/other-petsc.sh needs to compile PETSc, MPICH included
#
# With PETSC_DIR set, or `mpicc` or `gmsh` on PATH, yours are used and none is installed.
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()

has() { command -v "$1" >/dev/null; }

need_command() { has "$1" || missing+=("${@:2}"); }

need_package() {
    # Other systems name their packages differently; there the build itself says what it lacks.
    has dpkg-query || return 0
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$1" 2>/dev/null)" = installed ] || missing+=("$1")
}

need_build_tools() {
    need_command cc build-essential
    need_command make make
    need_command pkg-config pkg-config
    need_command mpicc libopenmpi-dev
    need_command mpiexec openmpi-bin
    need_command "${SPINDRIFT_GMSH:-gmsh}" gmsh
    [ -n "${LIBCLANG_PATH:-}" ] || need_package libclang-dev
    [ -n "${PETSC_DIR:-}" ] || pkg-config --exists PETSc 2>/dev/null || missing+=(libpetsc-real-dev)
}

need_python() {
    python3 -c 'import ensurepip, venv' 2>/dev/null || missing+=(python3 python3-venv)
}

need_browser() {
    if has chromium || has chromium-browser || has google-chrome; then return; fi
    # shellcheck disable=SC1091
    if [ "$(. /etc/os-release && echo "$ID")" = ubuntu ]; then missing+=(chromium-browser); else missing+=(chromium); fi
}

install_packages() {
    [ ${#missing[@]} -gt 0 ] || return 0
    mapfile -t missing < <(printf '%s\n' "${missing[@]}" | sort -u)
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    if ! has apt-get || { [ "$(id -u)" != 0 ] && ! has sudo; }; then
        echo "Cannot install here, without apt-get as root or through sudo. Install these Debian packages, or your" \
            "system's equivalents, and try again: ${missing[*]}" >&2
        exit 1
    fi
    echo "Installing with apt-get: ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

install_python_tools() {
    local venv=target/venv wanted
    wanted=$(grep -hv '^#' ./*/requirements.txt | sort -u)
    [ "$(cat "$venv/requirements.txt" 2>/dev/null)" = "$wanted" ] && "$venv/bin/python3" -c '' 2>/dev/null && return
    echo "Installing with pip into $venv: ${wanted//$'\n'/ }"
    python3 -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r <(echo "$wanted")
    echo "$wanted" >"$venv/requirements.txt"
}

if ! has cargo; then
    echo "Rust was not found: install it with rustup (https://rustup.rs), and try again" >&2
    exit 1
fi
python_tools=false
need_build_tools
for purpose in "$@"; do
    case $purpose in
        build) ;;
        test) need_python; need_browser; python_tools=true ;;
        python) need_python; python_tools=true ;;
        petsc-source) need_python; need_package liblapack-dev; need_command mpicc.mpich mpich libmpich-dev ;;
        *) echo "Unknown purpose '$purpose': choose build, test, python or petsc-source" >&2; exit 2 ;;
    esac
done
install_packages
if $python_tools; then install_python_tools; fi
