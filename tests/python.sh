#!/usr/bin/env bash
# Installs the committed Python package twice, unoptimised and outside the checkout: from a git URL,
# and as a wheel that is built from the source package. Then runs pytest against the wheel.
# Needs .ci/requirements.txt in the current virtual environment. Arguments go to pytest.
set -euo pipefail

root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}" CARGO_INCREMENTAL=0
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1
# shellcheck source=scripts/dependencies.sh
source "$root/scripts/dependencies.sh"
install_build_dependencies

git clone --quiet "$root" "$scratch/clone"
cd "$scratch"
# With the Python that wheel.sh uses, so that PyO3 is compiled once.
make_venv "$CARGO_TARGET_DIR/wheel-venv"
"$CARGO_TARGET_DIR/wheel-venv/bin/python" -m pip install --no-cache-dir --target from-git \
  --config-settings profile=dev "git+file://$scratch/clone"
sample='(declare-const a Real) (get-qe (exists ((x Real)) (= (+ (* x x x x) (* a x) 1) 0)))'
expected='(>= (* 27.0 a a a a) 256.0)'
[ "$(echo "$sample" | from-git/bin/tqe-smt)" = "$expected" ]
[ "$(PYTHONPATH=from-git python3 -c "import tqe_smt; print(tqe_smt.eliminate('$sample'))")" = "$expected" ]
echo "from-git: ok"

(cd clone && PYTHONPATH=python/backend python3 -c 'import tqe_smt_build as b; b.build_sdist("..")')
mkdir source
tar -xzf tqe_smt-*.tar.gz --strip-components=1 -C source
source/scripts/wheel.sh --debug wheels
python3 -m pip install --force-reinstall --no-index wheels/*.whl
python3 -m pytest --quiet -p no:cacheprovider clone/python/tests "$@"
