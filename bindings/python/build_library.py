"""Puts the shared library into the wheel, and its sources into the sdist.

Cargo builds the library, unless EGRO_LIBRARY names one that is built. EGRO_PLATFORM is then the wheel's
platform tag, if that is not this machine's.
"""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LICENCES = ["LICENSE-MIT", "LICENSE-APACHE"]
#: Cargo reads the manifest of the whole workspace, and looks for each target that it names.
SOURCES = ["Cargo.toml", "Cargo.lock", "build.rs", "cbindgen.toml", "README.md", "src"]
SOURCES += ["benches", "cli/Cargo.toml", "cli/src", *LICENCES]
#: Where an sdist has them.
VENDORED = "rust"


def build(repository: Path) -> Path:
    cargo = shutil.which("cargo") or shutil.which("cargo", path=Path.home() / ".cargo/bin")
    if cargo is None:
        raise RuntimeError("egro needs Rust to build; install it, or install egro from a wheel")
    command = [cargo, "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    done = subprocess.run(command, cwd=repository, check=True, stdout=subprocess.PIPE)
    files = (
        Path(file)
        for line in done.stdout.splitlines()
        for file in json.loads(line).get("filenames", [])
    )
    return next(file for file in files if file.name in ("libegro.so", "libegro.dylib", "egro.dll"))


class LibraryHook(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        vendored, included = Path(self.root, VENDORED), build_data["force_include"]
        repository = vendored if vendored.is_dir() else Path(self.root).parents[1]
        if self.target_name == "sdist":
            included.update({str(repository / name): f"{VENDORED}/{name}" for name in SOURCES})
            return
        included.update({str(repository / name): f"egro/{name}" for name in LICENCES})
        library = Path(os.environ.get("EGRO_LIBRARY") or build(repository))
        platform = os.environ.get("EGRO_PLATFORM") or sysconfig.get_platform()
        included[str(library)] = f"egro/{library.name}"
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + platform.replace("-", "_").replace(".", "_")
