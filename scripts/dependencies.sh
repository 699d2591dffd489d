#!/usr/bin/env bash
# Sourced by the other scripts. Installs what the build needs and this machine lacks, and says so.

has() { command -v "$1" >/dev/null; }

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# install_package DEBIAN_NAME FEDORA_NAME HOMEBREW_NAME
install_package() {
  if has apt-get; then
    echo "Installing $1 with apt-get." >&2
    as_root apt-get update -qq >&2 || echo "Going on with the package lists as they are." >&2
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y "$1" >&2
  elif has dnf; then
    echo "Installing $2 with dnf." >&2
    as_root dnf install -q -y "$2" >&2
  elif has brew; then
    echo "Installing $3 with Homebrew." >&2
    brew install "$3" >&2
  else
    echo "Please install $1 (Debian), $2 (Fedora) or $3 (Homebrew), and run this again." >&2
    exit 1
  fi
}

has_flint() {
  local flags=()
  if has brew; then flags=("-I$(brew --prefix)/include"); fi
  echo '#include <flint/flint.h>' | cc ${flags[@]+"${flags[@]}"} -E -x c - >/dev/null 2>&1
}

# Distributions often ship a Rust that is too old, so it comes from rustup.
install_rust() {
  echo "Installing Rust with rustup, into ~/.cargo and ~/.rustup." >&2
  has curl || install_package curl curl curl
  curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y -q --no-modify-path >&2
}

install_build_dependencies() {
  has cc || install_package build-essential gcc gcc
  has_flint || install_package libflint-dev flint-devel flint
  PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
  has cargo || install_rust
}

# make_venv FOLDER
make_venv() {
  python3 -c 'import ensurepip' 2>/dev/null || install_package python3-venv python3 python
  [ -x "$1/bin/pip" ] || python3 -m venv "$1"
}
