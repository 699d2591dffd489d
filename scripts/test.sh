#!/usr/bin/env bash
# Installs what is missing, and runs the tests. Arguments go to `cargo test`.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/dependencies.sh
source scripts/dependencies.sh
install_build_dependencies

exec cargo test --locked "$@"
