"""What describes isogui.app to macOS."""

import os
from pathlib import Path

from isogui import __version__

IDENTIFIER = "org.isogui.isogui"
OLDEST_MACOS = (14, 4)
ICON = Path(__file__).with_name("isogui.icns")
# numba places machine code in memory, which the hardened runtime forbids without these.
ENTITLEMENTS = Path(__file__).with_name("entitlements.plist")

_PROJECT_TYPE = f"{IDENTIFIER}.project"
_SPREADSHEET_TYPES = [
    "org.openxmlformats.spreadsheetml.sheet",
    "org.openxmlformats.spreadsheetml.sheet.macroenabled",
    "com.microsoft.excel.xls",
    "com.microsoft.excel.sheet.binary.macroenabled",
    "org.oasis-open.opendocument.spreadsheet",
    "public.comma-separated-values-text",
    "public.tab-separated-values-text",
]


def signing_identity() -> str | None:
    """The Developer ID certificate's name. Without one, PyInstaller signs ad hoc."""
    return os.environ.get("MACOS_SIGNING_IDENTITY") or None


def property_list() -> dict[str, object]:
    """The entries of Info.plist, beyond those that PyInstaller writes."""
    return {
        "CFBundleVersion": __version__,
        "LSApplicationCategoryType": "public.app-category.productivity",
        "LSMinimumSystemVersion": ".".join(map(str, OLDEST_MACOS)),
        "NSPrincipalClass": "NSApplication",
        "CFBundleDocumentTypes": [
            {
                "CFBundleTypeName": "isogui project",
                "CFBundleTypeRole": "Editor",
                "CFBundleTypeIconFile": ICON.name,
                "LSHandlerRank": "Owner",
                "LSItemContentTypes": [_PROJECT_TYPE],
            },
            {
                "CFBundleTypeName": "Spreadsheet",
                "CFBundleTypeRole": "Viewer",
                "LSHandlerRank": "Alternate",  # under "Open With", never in place of Excel
                "LSItemContentTypes": _SPREADSHEET_TYPES,
            },
        ],
        "UTExportedTypeDeclarations": [
            {
                "UTTypeIdentifier": _PROJECT_TYPE,
                "UTTypeDescription": "isogui project",
                "UTTypeConformsTo": ["public.data", "public.content"],
                "UTTypeTagSpecification": {"public.filename-extension": ["isogui"]},
            }
        ],
    }
