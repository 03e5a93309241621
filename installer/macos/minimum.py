"""Keeping the build to the oldest macOS that it states."""

import platform
import struct
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import BinaryIO

from installer.folders import ROOT
from installer.macos.bundle import OLDEST_MACOS

# From Apple's mach-o/fat.h and mach-o/loader.h.
_UNIVERSAL, _MACH_O_64 = b"\xca\xfe\xba\xbe", b"\xcf\xfa\xed\xfe"
# Where in LC_VERSION_MIN_MACOSX and LC_BUILD_VERSION the minimum stands, in words.
_MINIMUM_AT = {0x24: 2, 0x32: 3}


def install_wheels() -> None:
    """On a new macOS, pip takes wheels that were built for it. Replace them with older ones."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["installer"]]
    # Wheels name no minor version of macOS since 11.
    tag = f"macosx_{OLDEST_MACOS[0]}_0_{platform.machine()}"
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    with tempfile.TemporaryDirectory() as folder:
        choice = ["--only-binary", ":all:", "--platform", tag]
        subprocess.run([*pip, "download", *choice, "--dest", folder, *wanted], check=True)
        wheels = sorted(map(str, Path(folder).glob("*.whl")))
        subprocess.run([*pip, "install", "--force-reinstall", "--no-deps", *wheels], check=True)


def report_newer_binaries(application: Path) -> None:
    """A wheel's name can promise more than its binaries' headers. PySide6's do, so it goes on."""
    lines = []
    for path in sorted(application.rglob("*")):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                needed = _declared_minimum(file)
            if needed > OLDEST_MACOS:
                lines.append(f"  {needed[0]}.{needed[1]}  {path.relative_to(application)}")
    if lines:
        stated = ".".join(map(str, OLDEST_MACOS))
        print(f"These declare a newer macOS than {stated}. Try the build on {stated}:")
        print("\n".join(lines))


def _declared_minimum(file: BinaryIO, start: int = 0) -> tuple[int, int]:
    """The highest among a file's architectures. (0, 0) for a file that is no Mach-O binary."""
    file.seek(start)
    header, found = file.read(32), [(0, 0)]
    if header.startswith(_UNIVERSAL) and not start:
        file.seek(8)
        table = file.read(20 * int.from_bytes(header[4:8], "big"))
        found += [_declared_minimum(file, arch[2]) for arch in struct.iter_unpack(">5I", table)]
    elif header.startswith(_MACH_O_64):
        count, size = struct.unpack_from("<2I", header, 16)
        words, place = struct.unpack(f"<{size // 4}I", file.read(size)), 0
        for _ in range(count):
            if at := _MINIMUM_AT.get(words[place]):
                found.append(divmod(words[place + at] >> 8, 256))
            place += words[place + 1] // 4
    return max(found)
