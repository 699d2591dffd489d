"""The build backend: maturin's, with the `tqe-smt` command added to the wheel.

Its settings, for `pip --config-settings`, are `profile=dev` for a quick build, and `bundle=true`
for a wheel that carries its own FLINT.
"""

import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import maturin
from bundling import bundle, platform_tag

Settings = dict[str, Any] | None

MANIFEST = "python/Cargo.toml"
SOURCES = [
    *("Cargo.lock", "Cargo.toml", "build.rs", "src", "docs", "README.md", "LICENSE-*"),
    *("pyproject.toml", "python/Cargo.*", "python/backend", "python/src", "python/tqe_smt"),
    *("scripts/dependencies.sh", "scripts/wheel.sh"),
]


def get_requires_for_build_wheel(config_settings: Settings = None) -> list[str]:
    return ["patchelf"] if _bundles(config_settings) else []


def prepare_metadata_for_build_wheel(directory: str, config_settings: Settings = None) -> str:
    return str(maturin.prepare_metadata_for_build_wheel(directory))


def build_wheel(
    directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    profile = (config_settings or {}).get("profile", "release")
    with TemporaryDirectory() as scratch:
        plain = maturin.build_wheel(scratch, {"maturin.build-args": ["--profile", profile]})
        _wheel("unpack", "--dest", f"{scratch}/tree", f"{scratch}/{plain}")
        [tree] = Path(scratch, "tree").iterdir()
        command = tree / f"{tree.name}.data/scripts/tqe-smt"
        command.parent.mkdir(parents=True)
        messages = _build_command(profile)
        [built] = [message["executable"] for message in messages if message.get("executable")]
        shutil.copy(built, command)
        if _bundles(config_settings):
            bundle(tree, command, messages)
        Path(scratch, "packed").mkdir()
        _wheel("pack", "--dest-dir", f"{scratch}/packed", str(tree))
        if _bundles(config_settings):
            [packed] = Path(scratch, "packed").iterdir()
            _wheel("tags", "--remove", "--platform-tag", platform_tag(), str(packed))
        [packed] = Path(scratch, "packed").iterdir()
        shutil.copy(packed, directory)
        return packed.name


def build_sdist(directory: str, config_settings: Settings = None) -> str:
    """The files that a build needs, laid out as in the checkout."""

    def without_caches(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if "__pycache__" in entry.name else entry

    with TemporaryDirectory() as scratch:
        information = Path(scratch, prepare_metadata_for_build_wheel(scratch))
        with tarfile.open(Path(directory, f"{information.stem}.tar.gz"), "w:gz") as archive:
            archive.add(information / "METADATA", f"{information.stem}/PKG-INFO")
            for path in sorted(path for pattern in SOURCES for path in Path().glob(pattern)):
                archive.add(path, f"{information.stem}/{path}", filter=without_caches)
    return f"{information.stem}.tar.gz"


def _bundles(settings: Settings) -> bool:
    return (settings or {}).get("bundle") == "true"


def _wheel(*arguments: str) -> None:
    subprocess.run([sys.executable, "-m", "wheel", *arguments], check=True)


def _build_command(profile: str) -> list[dict[str, Any]]:
    """Cargo's messages. In the extension's workspace, the library is compiled once for both."""
    arguments = ["--manifest-path", MANIFEST, "--profile", profile, "--package", "tqe-smt"]
    arguments += ["--bin", "tqe-smt", "--message-format", "json-render-diagnostics"]
    output = subprocess.check_output(["cargo", "build", *arguments], text=True)
    return [json.loads(line) for line in output.splitlines()]
