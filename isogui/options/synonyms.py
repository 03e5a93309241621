"""Keywords that stand for another: `no_serial=True`, and the tags such as `increasing`."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches
from typing import Any

from isogui.options.catalog import OPTIONS
from isogui.options.forms import Tagged, is_bool
from isogui.options.shell import keyword_of

_OPPOSITE_OF = {option.opposite: keyword for keyword, option in OPTIONS.items() if option.opposite}
_TAG_OF = {
    tag: keyword
    for keyword, option in OPTIONS.items()
    if isinstance(option.form, Tagged)
    for tag in option.form.tags
}


def without_synonyms(keywords: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """Tagged values keep the order of `keywords`. Raises TypeError for a keyword not `known`."""
    plain: dict[str, Any] = {}
    meant: dict[str, Any] = {}
    for typed, value in keywords.items():
        keyword = keyword_of(typed)
        if _OPPOSITE_OF.get(keyword, keyword) not in known:
            like = get_close_matches(keyword, known, 1)
            hint = f" Did you mean {like[0]!r}?" if like else ""
            raise TypeError(f"There is no keyword {typed!r}.{hint}")
        if keyword not in _TAG_OF and keyword not in _OPPOSITE_OF:
            plain[keyword] = value
        elif value is None:
            continue
        elif keyword in _TAG_OF:
            meant.setdefault(_TAG_OF[keyword], []).append([value, keyword])
        elif not is_bool(value):
            raise TypeError(f"{keyword} takes True or False, not {value!r}.")
        elif value or not keyword.startswith("no_"):  # no_serial=False does not ask for serial
            meant[_OPPOSITE_OF[keyword]] = not value
    for keyword, value in meant.items():
        said = plain.get(keyword)
        if said is not None and not (is_bool(said) and said == value):
            other = next(key for key in keywords if (_TAG_OF | _OPPOSITE_OF).get(key) == keyword)
            raise ValueError(f"Give either `{keyword}` or `{other}`, not both.")
    return plain | meant
