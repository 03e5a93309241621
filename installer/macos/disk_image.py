"""Packing isogui.app into a disk image, signed and notarised where there are credentials."""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from installer.macos.bundle import IDENTIFIER, signing_identity
from installer.macos.minimum import report_newer_binaries
from isogui import __version__

_PAUSES = (5, 15, 45, 90)  # seconds


def pack(application: Path, dist: Path) -> Path:
    """`application` comes signed from PyInstaller, with the same identity."""
    identity, profile = signing_identity(), os.environ.get("MACOS_NOTARY_PROFILE")
    if profile and not identity:
        sys.exit("Apple notarises only signed programs: set MACOS_SIGNING_IDENTITY too.")
    image = dist / f"isogui-{__version__}-macos-{platform.machine()}.dmg"
    report_newer_binaries(application)
    _run("codesign", "--verify", "--deep", "--strict", application)
    with tempfile.TemporaryDirectory() as scratch:
        volume = Path(scratch, "isogui")
        volume.mkdir()
        _run("ditto", application, volume / application.name)  # It keeps links and signatures.
        (volume / "Applications").symlink_to("/Applications")
        _create_image(volume, image)
    if identity:
        _run(
            "codesign",
            "--sign",
            identity,
            "--timestamp",
            "--identifier",
            f"{IDENTIFIER}.dmg",
            image,
        )
    if profile:
        _notarise(image, profile)
    return image


def _create_image(volume: Path, image: Path) -> None:
    """hdiutil fails with "Resource busy" while the system's scanner holds the new volume."""
    layout = ("-volname", "isogui", "-fs", "HFS+", "-format", "UDZO")
    create = ("hdiutil", "create", "-srcfolder", volume, *layout, "-ov", image)
    for pause in _PAUSES:
        try:
            _run(*create)
            return
        except subprocess.CalledProcessError:
            time.sleep(pause)
    _run(*create)


def _notarise(image: Path, profile: str) -> None:
    credentials = ["--keychain-profile", profile]
    if keychain := os.environ.get("MACOS_NOTARY_KEYCHAIN"):
        credentials += ["--keychain", keychain]
    submit = ("xcrun", "notarytool", "submit", str(image), *credentials)
    answer = json.loads(_run(*submit, "--wait", "--output-format", "json"))
    if answer["status"] != "Accepted":
        log = _run("xcrun", "notarytool", "log", answer["id"], *credentials)
        sys.exit(f"Apple did not notarise {image.name}:\n{log}")
    _run("xcrun", "stapler", "staple", image)


def _run(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
