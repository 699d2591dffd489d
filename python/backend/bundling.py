"""Puts FLINT, the libraries that it needs and all licences into an unpacked wheel, on Linux.

auditwheel cannot: it sees no library that is opened at run time, and it would put a Python script
in front of the command. The libraries go to PREFIX/libexec/tqe_smt, where both the command and the
extension find them whatever the version of Python.
"""

import json
import platform
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any

# What the manylinux tags promise that every machine has.
SYSTEM = re.compile(r"(ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.so)")

# From a script or from a package under --target; from a package in site-packages.
COMMAND_PATH = "$ORIGIN/../libexec/tqe_smt"
EXTENSION_PATH = f"$ORIGIN/../../../../libexec/tqe_smt:{COMMAND_PATH}"


def platform_tag() -> str:
    name, version = platform.libc_ver()
    if name != "glibc":
        raise SystemExit("A wheel with its own FLINT can be built only on Linux with glibc.")
    return f"manylinux_{version.replace('.', '_')}_{platform.machine()}"


def bundle(tree: Path, command: Path, cargo_messages: list[dict[str, Any]]) -> None:
    platform_tag()
    settings = dict(pair for message in cargo_messages for pair in message.get("env", []))
    flint = Path(settings["FLINT_LIBRARY"])
    needed = re.findall(r"^\s*(\S+) => (/.*) \(0x", _output("ldd", flint), re.MULTILINE)
    libraries = {name: Path(path) for name, path in needed if not SYSTEM.match(name)}
    # Private names keep these copies apart from any that another package has loaded.
    private = {name: f"tqe-{name}" for name in libraries}
    renames = [word for pair in private.items() for word in ("--replace-needed", *pair)]

    folder = command.parent.parent / "data/libexec/tqe_smt"
    folder.mkdir(parents=True)
    licences = tree / f"{tree.name}.dist-info/licenses"
    for name, source in {flint.name: flint, **libraries}.items():
        copy = folder / private.get(name, name)
        shutil.copyfile(source, copy)
        for change in (["--set-soname", f"tqe-{name}"], renames, ["--set-rpath", "$ORIGIN"]):
            _output("patchelf", *change, copy)
        _copy_licence(source, licences / name)
    _output("patchelf", "--set-rpath", COMMAND_PATH, command)
    _output("patchelf", "--set-rpath", EXTENSION_PATH, *tree.glob("tqe_smt/_native*.so"))
    _copy_crate_licences(licences / "crates")


def _output(*command: str | Path) -> str:
    return subprocess.check_output(command, text=True)


def _copy_licence(library: Path, folder: Path) -> None:
    """From the system package that has the library, with a note of which that is."""
    library = library.resolve()
    if shutil.which("dpkg-query"):
        package = _output("dpkg-query", "--search", f"*/{library.name}").split(":")[0]
        source = _output("dpkg-query", "-Wf", "${source:Package} ${source:Version}\n", package)
        notice = Path("/usr/share/doc", package, "copyright")
        cited = re.findall(r"/usr/share/common-licenses/[\w.+-]*\w", notice.read_text("utf-8"))
        texts = [notice, *filter(Path.exists, map(Path, cited))]
    else:
        source = _output("rpm", "--query", "--file", "--queryformat", "%{SOURCERPM}\n", library)
        listed = _output("rpm", "--query", "--file", "--licensefiles", library).splitlines()
        texts = list(filter(Path.is_file, map(Path, listed)))
    if not texts:
        raise SystemExit(f"Found no licence for {library}.")
    folder.mkdir(parents=True)
    for text in texts:
        shutil.copyfile(text, folder / text.name)
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    (folder / "SOURCE").write_text(f"Built by {system}, from its source package {source}")


def _copy_crate_licences(folder: Path) -> None:
    host = re.findall(r"host: (\S+)", _output("cargo", "-vV"))[0]
    arguments = ["--format-version=1", "--manifest-path=python/Cargo.toml"]
    metadata = json.loads(_output("cargo", "metadata", *arguments, f"--filter-platform={host}"))
    for crate in metadata["packages"]:
        if crate["source"] is not None:
            own = folder / f"{crate['name']}-{crate['version']}"
            own.mkdir(parents=True)
            (own / "SPDX").write_text(f"{crate['license']}\n")
            for text in filter(Path.is_file, Path(crate["manifest_path"]).parent.glob("LICEN*")):
                shutil.copyfile(text, own / text.name)
