"""Compiling the kernels, and running PyInstaller on isogui.spec."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from installer.folders import BUILD, INSTALLER, ROOT


def freeze() -> Path:
    """Build from nothing, and return the application's folder (on macOS, its .app)."""
    shutil.rmtree(BUILD, ignore_errors=True)
    _compile_kernels()
    places = ["--distpath", str(BUILD / "frozen"), "--workpath", str(BUILD / "work")]
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", *places, str(INSTALLER / "isogui.spec")],
        cwd=ROOT,
        env={**os.environ, "PYINSTALLER_STRICT_BUNDLE_CODESIGN_ERROR": "1"},
        check=True,
    )
    return BUILD / "frozen" / ("isogui.app" if sys.platform == "darwin" else "isogui")


def _compile_kernels() -> None:
    # Not at the top: on macOS, numpy's wheel is replaced before the build.
    from installer.frozen.compiler import configure_numba

    # numba reads its settings once, on import, so the imports below have to wait for this.
    if not configure_numba():
        print("This processor has no baseline to build for: most users will wait for the compiler.")
    from installer.frozen.kernel_cache import ARCHIVE, Locator

    Locator.folder = BUILD / "kernels"
    from isogui.engine._warm_up import warm_up

    print("Compiling the kernels.", flush=True)
    warm_up(None)
    shutil.make_archive(str(BUILD / ARCHIVE.stem), "zip", Locator.folder)
