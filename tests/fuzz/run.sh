#!/bin/sh
# Coverage-guided fuzzing with libFuzzer, on stable Rust. Needs a C++ compiler.
# Usage: run.sh [SECONDS]. An input that panics is saved in target/fuzz.
set -eu

here=$(cd "$(dirname "$0")" && pwd)
work=$here/../../target/fuzz
host=$(rustc -vV | sed -n 's/^host: //p')

# With --target, build scripts are left without the instrumentation.
RUSTFLAGS="--cfg fuzzing -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
-Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table" \
    cargo build --release --manifest-path "$here/Cargo.toml" --target "$host" --target-dir "$work"

# The dictionary is every word of the seeds.
cat "$here"/seeds/* | tr -cs 'A-Za-z0-9_:!=<>+*/^.#-' '\n' | sort -u | sed -n 's/.\{1,\}/"&"/p' >"$work/words"
mkdir -p "$work/corpus"
"$work/$host/release/read" -max_total_time="${1:-600}" -max_len=1024 -timeout=60 \
    -dict="$work/words" -artifact_prefix="$work/" "$work/corpus" "$here/seeds"
