#!/usr/bin/env bash
# Proves the set-up on a machine that has nothing but Rust and make: a minimal Debian root from debootstrap. Needs root.
#
#   ci/bare-root.sh                  run `make demo test` there, on the files that git tracks
#   ci/bare-root.sh COMMAND...       run another command instead, such as `ci/setup.sh test`
#
# The root takes this machine's Debian release, its certificates and settings for apt, pip and cargo, and a copy of its
# Rust toolchain. MIRROR names another Debian mirror.
# It needs about 5 GB under TMPDIR and is removed afterwards.
set -euo pipefail
cd "$(dirname "$0")/.."

[ $# -gt 0 ] || set -- make demo test
if ! command -v debootstrap >/dev/null; then
    echo "Installing with apt-get: debootstrap"
    apt-get update -qq && apt-get install -y -qq debootstrap
fi
# shellcheck disable=SC1091
release=$(. /etc/os-release && echo "$VERSION_CODENAME")
# shellcheck disable=SC2016
mirror=${MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Release: $release" | sed -n 1p)}

root=$(mktemp -d)
trap 'rm -rf --one-file-system "$root"' EXIT
chmod 755 "$root"
# Mounts are made in a namespace of their own, so none outlives its command.
unshare --mount debootstrap --variant=minbase --include=make,ca-certificates "$release" "$root" "$mirror"

for setting in /etc/apt/apt.conf.d/*proxy* /etc/hosts /etc/pip.conf /usr/local/share/ca-certificates/*.crt; do
    [ ! -e "$setting" ] || cp -L --parents "$setting" "$root"
done
chroot "$root" update-ca-certificates
mkdir -p "$root/root/.cargo" "$root/root/.config/pip" "$root/source"
cp "${CARGO_HOME:-$HOME/.cargo}/config.toml" "$root/root/.cargo/" 2>/dev/null || true
cp "$HOME/.config/pip/pip.conf" "$root/root/.config/pip/" 2>/dev/null || true
cp -a "$(rustc --print sysroot)" "$root/opt/rust"
git ls-files -z | tar --null -T - -c | tar -x -C "$root/source"

mapfile -t network < <(env | grep -iE '^((https?|no)_proxy|PIP_INDEX_URL|PIP_TRUSTED_HOST|CARGO_BUILD_JOBS)=')
# shellcheck disable=SC2016
unshare --mount bash -ec 'mount -t proc proc "$0/proc"; mount -t tmpfs shm "$0/dev/shm"; exec chroot "$0" "$@"' "$root" \
    env -i -C /source HOME=/root PATH=/opt/rust/bin:/usr/sbin:/usr/bin:/sbin:/bin \
    PIP_CERT=/etc/ssl/certs/ca-certificates.crt "${network[@]}" "$@"
echo "In a bare $release root, this passed: $*"
