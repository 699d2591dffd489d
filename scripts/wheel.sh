#!/usr/bin/env bash
# Builds a wheel that needs no Rust, compiler or FLINT, and installs what that takes. Linux only.
# Usage: wheel.sh [--debug] DIR. --debug is quicker to build, and much slower to run.
set -euo pipefail

profile=release
folders=()
for argument in "$@"; do
  if [ "$argument" = --debug ]; then profile=dev; else folders+=("$argument"); fi
done
if [ "${#folders[@]}" -ne 1 ] || [[ ${folders[0]} == -* ]]; then
  echo "Usage: $0 [--debug] DIR" >&2
  exit 2
fi
mkdir -p "${folders[0]}"
folder=$(cd "${folders[0]}" && pwd)

cd "$(dirname "$0")/.."
# shellcheck source=scripts/dependencies.sh
source scripts/dependencies.sh
install_build_dependencies
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$PWD/target}"
make_venv "$CARGO_TARGET_DIR/wheel-venv"
"$CARGO_TARGET_DIR/wheel-venv/bin/python" -m pip wheel --disable-pip-version-check --no-deps \
  --config-settings bundle=true --config-settings "profile=$profile" --wheel-dir "$folder" .
