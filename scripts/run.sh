#!/usr/bin/env bash
# Installs what is missing, builds target/release/tqe-smt, and runs it on a sample.
# With arguments, runs it with those instead.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/dependencies.sh
source "$root/scripts/dependencies.sh"
install_build_dependencies

if [ $# -eq 0 ]; then
  set -- "$root/smtlib-samples/linear/production-plan.smt2"
fi
exec cargo run --release --locked --manifest-path "$root/Cargo.toml" -- "$@"
