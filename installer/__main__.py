"""Freeze the application and pack it for this platform."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from installer import folders
from installer.freeze import freeze
from installer.linux import archive
from installer.macos import disk_image, minimum
from installer.windows import setup

_PACKERS: dict[str, Callable[[Path, Path], Path]] = {
    "win32": setup.pack,
    "darwin": disk_image.pack,
    "linux": archive.pack,
}


def main() -> None:
    if sys.platform not in _PACKERS:
        sys.exit("Installers are built on Windows, macOS and Linux only.")
    if sys.platform == "win32":
        setup.find_makensis()  # Better to hear of it before the long build.
    folders.DIST.mkdir(exist_ok=True)
    try:
        if sys.platform == "darwin":
            minimum.install_wheels()
        download = _PACKERS[sys.platform](freeze(), folders.DIST)
    except subprocess.CalledProcessError as error:
        sys.exit(f"This step failed, for the reason above: {' '.join(map(str, error.cmd))}")
    print(f"Wrote {download} ({download.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
