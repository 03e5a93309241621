import json
import plistlib
import struct
import subprocess
from pathlib import Path

import pytest
from PySide6.QtGui import QImage

from installer.macos import bundle, disk_image, minimum


def test_the_property_list_owns_projects_and_only_offers_to_open_spreadsheets():
    entries = plistlib.loads(plistlib.dumps(bundle.property_list()))
    (declared,) = entries["UTExportedTypeDeclarations"]
    assert declared["UTTypeTagSpecification"] == {"public.filename-extension": ["isogui"]}
    ranks = {
        kind: document["LSHandlerRank"]
        for document in entries["CFBundleDocumentTypes"]
        for kind in document["LSItemContentTypes"]
    }
    assert ranks.pop(declared["UTTypeIdentifier"]) == "Owner"
    assert set(ranks.values()) == {"Alternate"}


def test_the_entitlements_allow_generated_code_and_nothing_else():
    assert plistlib.loads(bundle.ENTITLEMENTS.read_bytes()) == {
        "com.apple.security.cs.allow-jit": True,
        "com.apple.security.cs.allow-unsigned-executable-memory": True,
    }


def test_the_icon_holds_images_from_32_to_1024_pixels():
    data = bundle.ICON.read_bytes()
    assert struct.unpack_from(">4sI", data) == (b"icns", len(data))
    widths, start = {}, 8
    while start < len(data):
        kind, length = struct.unpack_from(">4sI", data, start)
        widths[kind] = QImage.fromData(data[start + 8 : start + length]).width()
        start += length
    assert (widths[b"ic11"], widths[b"ic08"], widths[b"ic10"]) == (32, 256, 1024)


@pytest.fixture
def pack(monkeypatch, tmp_path):
    """Pack with Apple's tools replaced by a recorder, and return their command lines."""

    def with_credentials(status="Accepted", busy=0, **credentials):
        lines = []

        def record(command, **_):
            lines.append(" ".join(map(str, command)))
            if command[0] == "hdiutil":
                volume = Path(command[command.index("-srcfolder") + 1])
                assert (volume / "Applications").readlink() == Path("/Applications")
                if sum(line.startswith("hdiutil") for line in lines) <= busy:
                    raise subprocess.CalledProcessError(1, command)
            answer = json.dumps({"id": "42", "status": status}) if "submit" in command else "reason"
            return subprocess.CompletedProcess(command, 0, answer)

        monkeypatch.setattr(subprocess, "run", record)
        monkeypatch.setattr(disk_image.time, "sleep", lambda _: None)
        for name in ("signing_identity", "notary_profile", "notary_keychain"):
            monkeypatch.setenv(f"MACOS_{name.upper()}", credentials.get(name, ""))
        disk_image.pack(tmp_path / "isogui.app", tmp_path)
        return lines

    return with_credentials


def test_without_credentials_the_image_is_only_made(pack):
    assert [line.split()[0] for line in pack()] == ["codesign", "ditto", "hdiutil"]


def test_a_busy_disk_image_is_tried_again_but_not_for_ever(pack):
    assert [line.split()[0] for line in pack(busy=2)][2:] == ["hdiutil"] * 3
    with pytest.raises(subprocess.CalledProcessError):
        pack(busy=99)


def test_with_credentials_the_image_is_signed_then_notarised_then_stapled(pack):
    sign, submit, staple = pack(signing_identity="ID", notary_profile="P", notary_keychain="K")[3:]
    image = staple.removeprefix("xcrun stapler staple ")
    assert image.endswith(".dmg")
    assert sign.startswith("codesign --sign ID --timestamp")
    assert submit.startswith(f"xcrun notarytool submit {image} --keychain-profile P --keychain K")
    assert "--wait" in submit


def test_a_refusal_stops_the_build_with_apples_reason(pack):
    with pytest.raises(SystemExit, match=r"did not notarise.*\nreason"):
        pack(status="Invalid", signing_identity="ID", notary_profile="P")


def test_notarising_needs_a_signature(pack):
    with pytest.raises(SystemExit, match="MACOS_SIGNING_IDENTITY"):
        pack(notary_profile="P")


def mach_o(major, minor, *, old_style=False):
    version = major << 16 | minor << 8
    own = (0x24, 16, version, 0) if old_style else (0x32, 24, 1, version, 0, 0)
    commands = struct.pack(f"<{6 + len(own)}I", 0x1B, 24, 0, 0, 0, 0, *own)
    return struct.pack("<8I", 0xFEEDFACF, 0, 0, 0, 2, len(commands), 0, 0) + commands


def test_binaries_that_declare_a_newer_macos_are_reported(tmp_path, capsys):
    first, second = mach_o(11, 0), mach_o(26, 0)
    table = struct.pack(">12I", 0xCAFEBABE, 2, 0, 0, 48, 0, 0, 0, 0, 48 + len(first), 0, 0)
    files = {"fine": mach_o(14, 4), "new": mach_o(14, 5, old_style=True), "text": b"hello"}
    for name, data in (files | {"universal": table + first + second}).items():
        (tmp_path / name).write_bytes(data)
    minimum.report_newer_binaries(tmp_path)
    assert capsys.readouterr().out.splitlines()[1:] == ["  14.5  new", "  26.0  universal"]


def test_wheels_are_chosen_for_the_oldest_macos(monkeypatch):
    def pip(command, **_):
        lines.append(" ".join(command))
        if "download" in command:
            Path(command[command.index("--dest") + 1], "older.whl").touch()

    lines = []
    monkeypatch.setattr(subprocess, "run", pip)
    monkeypatch.setattr(minimum.platform, "machine", lambda: "arm64")
    minimum.install_wheels()
    assert "--platform macosx_14_0_arm64" in lines[0]
    assert "--force-reinstall" in lines[1]
    assert lines[1].endswith("older.whl")
