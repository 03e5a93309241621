"""The licence texts of everything in a build, one file a component, for the About box."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from installer.folders import INSTALLER, ROOT

_NOTICES = INSTALLER / "notices"
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Qt's wheels carry no licence text, so notices/ does. isogui is no third party.
_COVERED_ELSEWHERE = {"pyside6", "pyside6_essentials", "shiboken6", "isogui"}


def write_licenses(folder: Path, modules: Iterable[str], libraries: Iterable[str]) -> list[Path]:
    """`modules` are the bundled modules' names, and `libraries` the paths of bundled binaries."""
    files = {
        "Python": [_python_licence()],
        "Example data": [ROOT / "resources" / "examples" / "CREDITS.txt"],
        **_of_debian_packages(libraries),
    }
    sources = {title: list(map(_read, each)) for title, each in files.items()}
    sources |= _of_qt() | _of_distributions(modules)
    folder.mkdir(parents=True, exist_ok=True)
    for title, texts in sources.items():
        text = f"\n\n{'-' * 72}\n\n".join(dict.fromkeys(texts))
        (folder / f"{title}.txt").write_text(f"{text}\n", encoding="utf-8")
    return [folder / f"{title}.txt" for title in sources]


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").strip()


def _of_qt() -> dict[str, list[str]]:
    from PySide6 import QtCore, __version__

    own, lesser, general, inside = (
        _read(_NOTICES / f"{name}.txt") for name in ("Qt", "LGPL-3.0", "GPL-3.0", "Qt-third-party")
    )
    qt = QtCore.qVersion()
    return {
        f"Qt {qt} and PySide6": [own.format(qt=qt, pyside=__version__), lesser, general],
        "Third-party code in Qt": _with_named_licences(inside),
    }


def _crates(distribution: metadata.Distribution) -> list[str]:
    """The Rust libraries compiled into a wheel, from its bill of materials."""
    bills = [f for f in distribution.files or () if f.match("sboms/*.cyclonedx.json")]
    entries = [
        f"{crate['name']} {crate['version']}\n"
        f"Licence: {' AND '.join(each['expression'] for each in crate['licenses'])}\n"
        f"Copyright {crate.get('author', 'its authors')}, https://crates.io/crates/{crate['name']}"
        for bill in bills
        for crate in json.loads(bill.read_text()).get("components", ())
        if crate.get("purl", "").startswith("pkg:cargo/") and crate.get("scope") != "excluded"
    ]
    return (
        _with_named_licences("\n\n".join(["It holds these crates.", *entries])) if entries else []
    )


def _with_named_licences(listing: str) -> list[str]:
    """With the text of each licence that it names. Of alternatives, one is enough."""
    known = {file.stem: file for file in (_NOTICES / "spdx").iterdir()}
    named = set()
    for expression in re.findall(r"^Licence: (.*)", listing, re.MULTILINE):
        for term in expression.split(" AND "):
            if not (found := known.keys() & re.findall(r"[\w.-]+", term)):
                sys.exit(f"There is no text of {term} to ship. Add it to installer/notices/spdx.")
            named |= found
    return [listing, *(f"{name}\n\n{_read(known[name])}" for name in sorted(named))]


def _python_licence() -> Path:
    for folder in (sys.base_prefix, sysconfig.get_path("stdlib")):
        if (file := Path(folder, "LICENSE.txt")).exists():
            return file
    sys.exit("This Python has no LICENSE.txt to ship. Build with one from python.org.")


def _of_distributions(modules: Iterable[str]) -> dict[str, list[str]]:
    owners = metadata.packages_distributions()
    names = {name for module in modules for name in owners.get(module.partition(".")[0], ())}
    found = {}
    for name in sorted(names):
        if name.lower().replace("-", "_") in _COVERED_ELSEWHERE:
            continue
        distribution = metadata.distribution(name)
        files = [
            Path(file.locate())
            for file in distribution.files or ()
            if _LICENCE_FILE.search(str(file)) and file.suffix not in (".py", ".pyc", ".pyi")
        ]
        if not files:
            sys.exit(f"{name} has no licence text to ship. Exclude it in installer/contents.py.")
        texts = map(_read, sorted(files, key=lambda file: len(file.parts)))
        found[f"{name} {distribution.version}"] = [*texts, *_crates(distribution)]
    return found


def _of_debian_packages(libraries: Iterable[str]) -> dict[str, list[Path]]:
    """The system libraries that a Linux build takes from the machine it is built on."""
    system = [Path(path).name for path in libraries if path.startswith(("/lib", "/usr/lib"))]
    if not system:
        return {}
    if not shutil.which("dpkg-query"):
        print("System libraries' licences are gathered only on Debian and Ubuntu: release there.")
        return {}
    search = ["dpkg-query", "--search", *(f"*/{name}" for name in system)]
    lines = subprocess.run(search, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    files = {name: Path("/usr/share/doc", name, "copyright") for name in _package_names(lines)}
    return {name: _with_cited_licences(file) for name, file in files.items() if file.exists()}


def _package_names(lines: list[str]) -> list[str]:
    return sorted({re.split("[:,]", line)[0] for line in lines})


def _with_cited_licences(copyright_file: Path) -> list[Path]:
    """Debian's files point to the common licences, which a user's system may not have."""
    text = _read(copyright_file)
    cited = sorted(set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text)))
    return [copyright_file, *filter(Path.exists, map(Path, cited))]
