import ast
import subprocess
import sys

import pytest
from PySide6.QtCore import qVersion

from installer import contents
from installer.folders import ROOT
from installer.licenses import write_licenses

_RUN_WITHOUT_THE_EXCLUDED = """
import sys
from installer.contents import EXCLUDED_MODULES
sys.modules.update(dict.fromkeys(EXCLUDED_MODULES))
for statement in sys.stdin:
    try:
        exec(statement)
    except ImportError as error:
        if f"{error.name}.".startswith(tuple(f"{name}." for name in EXCLUDED_MODULES)):
            print(statement, end="")
"""


def test_nothing_imports_what_the_installers_leave_out():
    imports = [
        (ast.unparse(node), file.name)
        for file in (ROOT / "isogui").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    broken = subprocess.check_output(
        [sys.executable, "-c", _RUN_WITHOUT_THE_EXCLUDED],
        input="".join(sorted({f"{statement}\n" for statement, _ in imports})),
        cwd=ROOT,
        text=True,
    ).splitlines()
    assert {pair for pair in imports if pair[0] in broken} == set()


@pytest.mark.parametrize(
    ("file", "used"),
    [
        ("platforms/qwindows.dll", True),
        ("platforms/libqcocoa.dylib", True),
        ("platforms/libqxcb.so", True),
        ("platformthemes/libqgtk3.so", False),
        ("imageformats/qpdf.dll", False),
    ],
)
def test_qt_plugins_are_chosen_alike_on_each_platform(file, used):
    assert contents.is_used_qt_plugin(file) is used


def test_each_bundled_component_has_its_licence_text(tmp_path):
    modules = ["json", "isogui.cli", "PySide6", "openpyxl.cell", "llvmlite.ir", "pandas"]
    modules += ["python_calamine", "orjson"]
    texts = {
        file.stem.split()[0]: file.read_text(encoding="utf-8")
        for file in write_licenses(tmp_path, modules, [])
    }
    wheels = {"openpyxl", "llvmlite", "pandas", "python-calamine", "orjson"}
    assert set(texts) == {"Python", "Qt", "Third-party", "Example", *wheels}
    assert f"Qt {qVersion()}," in texts["Qt"]
    assert "The FreeType Project LICENSE" in texts["Third-party"]
    assert "\nquick-xml " in texts["python-calamine"]
    assert "Apache License" in texts["python-calamine"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["Qt"]
    assert "Permission is hereby granted" in texts["openpyxl"]
    assert "Apache License" in texts["llvmlite"]
