#!/bin/sh
# Installs the committed tree twice, from its packaged crate and from a git URL, and runs a sample
# with each binary outside the checkout. Arguments go to `cargo install`: --debug is quicker.
set -eu

root=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}"

git clone --quiet "$root" "$scratch/clone"
cd "$scratch"
cargo package --quiet --no-verify --manifest-path clone/Cargo.toml --target-dir packaged
tar -xzf packaged/package/tqe-smt-*.crate
cargo install --quiet --locked --root from-crate --path tqe-smt-* "$@"
cargo install --quiet --locked --root from-git --git "file://$scratch/clone" tqe-smt "$@"

sample='(declare-const b Real) (get-qe (exists ((x Real)) (= (* x x) b)))'
for source in from-crate from-git; do
    reply=$(echo "$sample" | "$source/bin/tqe-smt")
    if [ "$reply" != '(>= b 0.0)' ]; then
        echo "$source: unexpected reply: $reply" >&2
        exit 1
    fi
    echo "$source: ok"
done
