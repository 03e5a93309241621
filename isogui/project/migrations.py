"""Bringing the document of an earlier project format up to the present one."""

from typing import Any

from isogui.project.json_values import from_json
from isogui.project.project import FIRST_NAME

Json = dict[str, Any]


def migrated(document: Json) -> Json:
    """What a later format adds takes its default where it is missing."""
    if document["version"] == 1:
        analyses = [{"name": FIRST_NAME, "settings": _settings_from_1(document["settings"])}]
        document = document | {"analyses": analyses, "current": 0, "edits": []}
    if document["version"] <= 2:
        analyses = [
            each | {"settings": _settings_from_2(each["settings"])} for each in document["analyses"]
        ]
        document = document | {"analyses": analyses}
    return document


def _settings_from_2(old: Json) -> Json:
    return old | {"curve": "smooth" if from_json(bool, old.get("smooth", False)) else "steps"}


def _settings_from_1(old: Json) -> Json:
    same = ("model", "predictors", "group", "level", "interval", "compared", "seed", "exact")
    settings = {key: old[key] for key in (*same, "excluded") if key in old}
    inputs = {}
    if (asked := old.get("asked")) and asked["rows"]:
        if any(len(row) != len(asked["columns"]) for row in asked["rows"]):
            raise ValueError("an asked point has the wrong length")
        inputs["at"] = [asked["columns"], *asked["rows"]]
    if old.get("threshold") is not None:
        inputs["threshold"] = [old["threshold"]]
    figure = old.get("figure", {})
    return {
        **old.get("options", {}),
        **settings,
        "roles": _pairs(old.get("roles", {})),
        "orders": _pairs(old.get("orders", {})),
        "inputs": _pairs(inputs),
        "figure": figure | {"labels": _pairs(figure.get("labels", {}))},
    }


def _pairs(mapping: Json) -> list[list[Any]]:
    return [[key, mapping[key]] for key in sorted(mapping)]
