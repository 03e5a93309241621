"""A response on the estimate's scale, for rows that the analysis itself might refuse."""

import numpy as np

from isogui.analysis.models.catalog import MODELS
from isogui.analysis.models.data import ratio
from isogui.analysis.models.poisson import rate_per
from isogui.analysis.models.shares import whole_of_shares
from isogui.analysis.preparation.roles import as_amounts
from isogui.analysis.settings import Settings
from isogui.array_types import Floats, Ints
from isogui.sheets.table import Table, name_key


def unchecked_response(table: Table, settings: Settings, rows: Ints) -> Floats | None:
    """Each row's own value, share or rate; NaN where it has none. None without a response."""
    model, response = MODELS[settings.model], table.find(settings.column("response") or "")
    if response is None:
        return None
    if model.in_response_units:
        response = as_amounts(response) or response
    y = response.values[rows]
    for role in model.roles:
        if not (role.per_unit and (column := table.find(settings.column(role.key) or ""))):
            continue
        if role.key == "trials" and (whole := whole_of_shares(response)):
            y = y / whole
        else:
            y = ratio(y, column.values[rows] + (y if role.per_unit == "remainder" else 0))
    if model.option("per"):
        return y * rate_per(settings)
    for option in model.options:
        if option.levels and (labels := option.levels(table, settings)):
            event = name_key(getattr(settings, option.key) or labels[0])
            found, which = np.unique(y, return_inverse=True)
            meaning = {label: float(name_key(label) == event) for label in labels}
            y = np.array([meaning.get(response.format(value), np.nan) for value in found])[which]
    return y
