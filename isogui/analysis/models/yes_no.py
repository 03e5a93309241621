"""Yes/no outcomes, as one row a subject or as counts: against predictors, or against time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from isogui.analysis import digits
from isogui.analysis.guessing.column_traits import (
    PREDICTOR_NAMES,
    TIME_NAMES,
    called,
    is_counts,
    is_identifier,
    likely_response,
    mentions,
    names_in,
)
from isogui.analysis.models.data import CORRECT_IT, ModelData, UsedRows, ratio
from isogui.analysis.models.declaration import (
    ADJUST,
    CLUSTER,
    Model,
    ObservationStyle,
    Option,
    Role,
)
from isogui.analysis.models.shares import counts_from_shares, whole_of_shares
from isogui.analysis.problems import AnalysisError, OutcomeNote, Severity
from isogui.analysis.settings import Settings
from isogui.array_types import Floats
from isogui.engine.facade import ALL_INTERVALS
from isogui.sheets.table import Column, Kind, Table, name_key

_YES = {"1", "yes", "y", "true", "t", "positive", "pos", "+", "present", "event", "success", "dead"}
_YES |= {"died", "case", "default", "defaulted", "failed", "infected", "checked"}
_YES |= {"ja", "oui", "sí", "si"}
_NO = {"0", "no", "n", "false", "f", "negative", "neg", "-", "absent", "none", "alive", "control"}
_NO |= {"nein", "non"}
_MOST_LEVELS_SEEN = 50


def _two_values(values: Floats) -> Floats | None:
    if not len(values):
        return None
    ends = np.unique([values.min(), values.max()])
    return ends if ((values == ends[0]) | (values == ends[-1])).all() else None


def _labels(column: Column, ends: Floats) -> tuple[str, ...]:
    """The event first: a word for yes, else the later in the natural or alphabetical order."""
    labels = [column.format(value) for value in ends]
    if column.kind is Kind.TEXT and not column.ordered:
        labels.sort(key=name_key)
    if len(labels) == 1 and name_key(labels[0]) in _NO:
        labels.append("1" if labels[0] == "0" else "yes")
    if column.kind is Kind.TEXT:
        labels.sort(key=lambda label: (name_key(label) in _YES) - (name_key(label) in _NO))
    return tuple(reversed(labels))


def _is_counted(settings: Settings) -> bool:
    return bool(settings.column("trials") or settings.column("failures"))


def _event_labels(table: Table, settings: Settings) -> tuple[str, ...]:
    column = table.find(settings.column("response") or "")
    if column is None or _is_counted(settings):
        return ()
    values = np.delete(column.values, [row for row in settings.excluded if row < table.row_count])
    ends = _two_values(values[~np.isnan(values)])
    return () if ends is None else _labels(column, ends)


def _event(used: UsedRows) -> str:
    """The label that counts as yes."""
    column, values = used.columns["response"], used.values("response")
    ends = _two_values(values)
    if ends is None:
        found, counts = np.unique(values, return_counts=True)
        common = found[np.argsort(-counts, kind="stable")[:_MOST_LEVELS_SEEN]]
        if column.kind is Kind.NUMBER and np.isin([0, 1], found).all():
            usual = np.array([0.0, 1.0])
        else:
            # "no" is not the stray value, even where "unknown" is more common.
            yes, no = (
                [value for value in common if name_key(column.format(value)) in words]
                for words in (_YES, _NO)
            )
            usual = np.array([yes[0], no[0]]) if yes and no else common[:2]
        way_out = CORRECT_IT
        if column.kind is Kind.NUMBER:
            way_out += " If it counts successes, say which column holds the trials or the failures."
        pair = " and ".join(f'"{column.format(value)}"' for value in np.sort(usual))
        why = f"but a yes/no column has only two values, here {pair}. {way_out}"
        used.refuse(~np.isin(values, usual), "response", why, "third-level")
    assert ends is not None
    labels, asked = _labels(column, ends), used.settings.event
    if asked is None:
        return labels[0]
    on_offer = _event_labels(used.table, used.settings) or labels
    for label in sorted(on_offer, key=lambda label: label != asked):
        if name_key(label) == name_key(asked):
            return label
    raise AnalysisError(
        f'{column.name} never holds "{asked}". '
        f"The event is {digits.listed(list(map(digits.quoted, on_offer)), last='or')}.",
        "unknown-event",
        control="event",
        column=column.name,
    )


def _successes_and_trials(used: UsedRows) -> tuple[Floats, Floats, tuple[OutcomeNote, ...]]:
    column = used.columns["response"]
    if not _is_counted(used.settings):
        event, values = _event(used), used.values("response")
        matching = [end for end in (values.min(), values.max()) if column.format(end) == event]
        text = f'Rows where {column.name} is "{event}" count as yes. Switch that if need be.'
        obvious = used.settings.event is not None or name_key(event) in _YES
        notes = () if obvious else (OutcomeNote("event-assumed", text, Severity.WARNING),)
        return np.isin(values, matching).astype(np.float64), np.ones(len(values)), notes
    if column.kind is not Kind.NUMBER:
        other = "trials" if used.has("trials") else "failures"
        raise AnalysisError(
            f"{column.name} holds text, so it cannot count successes. For one yes or no on each "
            f"row, do not name a column of {other}.",
            "wrong-kind",
            control=other,
            column=column.name,
        )
    successes = used.not_negative("response")
    if used.has("failures"):
        return successes, successes + used.not_negative("failures"), ()
    trials = used.not_negative("trials")
    if whole := _whole_of_shares(used):
        return counts_from_shares(used, trials, whole)
    too_many = successes > trials
    if too_many.any():
        why = (
            f"which is more than its trials: {used.cell('trials', int(too_many.argmax()))}. "
            f"{CORRECT_IT} If {used.name('trials')} counts only the no answers, "
            "choose it as the failures."
        )
        used.refuse(too_many, "response", why, "more-than-trials")
    return successes, trials, ()


def _whole_of_shares(used: UsedRows) -> float | None:
    """1 or 100 where the response holds shares or percentages of its trials, and not counts."""
    return whole_of_shares(used.columns["response"]) if used.has("trials") else None


def _read(used: UsedRows, where: dict[str, Floats], successes_argument: str) -> ModelData:
    successes, trials, notes = _successes_and_trials(used)
    size_role = "failures" if used.has("failures") else "trials"
    return ModelData(
        arrays=where | {successes_argument: successes, "trials": trials},
        roles={successes_argument: "response", "trials": size_role, "time": "time"},
        y=ratio(successes, trials),
        size=trials,
        size_role=size_role,
        notes=notes,
    )


def _quantity(used: UsedRows) -> str:
    if used.response_display_name:
        return used.response_display_name
    response = used.name("response")
    if _whole_of_shares(used):
        return response
    if used.has("trials"):
        return f"share of {response} out of {used.title('trials')}"
    if used.has("failures"):
        return f"share of {response} out of {response} + {used.title('failures')}"
    return f"share with {response} = {_event(used)}"


def _looks_like_yes_no(column: Column) -> bool:
    ends = _two_values(column.values[~np.isnan(column.values)])
    if ends is None or len(ends) < 2:
        return False
    return column.kind is Kind.TEXT or ends.tolist() == [0, 1]


_TRIAL_NAMES = names_in("n total trials tested treated animals subjects examined exposed tot sown")
_FAILURE_NAMES = ("failures", "controls", "ncontrols", "alive", "survived", "negative", "negatives")


def _recognise(columns: Sequence[Column]) -> dict[str, str]:
    """A count beside its trials or failures, or a yes/no column where the response would be."""
    counts = [column for column in columns if is_counts(column) and not is_identifier(column)]
    failures, trials = called(counts, _FAILURE_NAMES), called(counts, _TRIAL_NAMES)
    if trials and len(parts := [c.values for c in counts if c is not trials]) > 2:
        # Many parts of one total, as votes are: none of them is the outcome.
        trials = None if np.array_equal(sum(parts), trials.values) else trials
    for first, second in reversed(list(pairwise(columns))):
        if first not in counts or second not in counts:
            continue
        if second is failures and first is not trials:
            return {"response": first.name, "failures": second.name}
        for part, whole in ((first, second), (second, first)):
            # In a wide table, some pair of unnamed columns would pass by chance.
            named = whole is trials
            if (named or len(columns) <= 5) and _is_part_of(part, whole, named):
                return {"response": part.name, "trials": whole.name}
    response = likely_response(columns, (Kind.NUMBER, Kind.TEXT), _looks_like_yes_no)
    return {"response": response.name} if response and _looks_like_yes_no(response) else {}


def _is_part_of(part: Column, whole: Column, named: bool) -> bool:
    shares = ratio(part.values, whole.values)
    shares = shares[~np.isnan(shares)]
    if not len(shares) or (part.values > whole.values).any() or mentions(part, PREDICTOR_NAMES):
        return False
    if named:
        # Rare events against a bare "n" are more likely a rate.
        return bool(shares.max() > 0.2) or name_key(whole.name) != "n"
    # Without a name to go by: never fewer than one trial, and often all of them a yes.
    full = np.mean(shares == 1) * (np.nanmax(part.values) > 1)  # 0 and 1 are part of anything
    return bool(0.1 < full < 1 and whole.values.all()) and not mentions(whole, PREDICTOR_NAMES)


_ROLES = (
    Role(
        "response",
        "Yes/no, or number of yes",
        "One yes or no on each row (0/1, TRUE/FALSE, any two labels), or a count of yes answers.",
        kinds=(Kind.NUMBER, Kind.TEXT),
    ),
    Role(
        "trials",
        "Out of (trials)",
        "How many were tested, where the response is a count.",
        required=False,
        instead_of="failures",
        per_unit="whole",
    ),
    Role(
        "failures",
        "Or number of no",
        "How many did not have the outcome, in place of the trials.",
        required=False,
        instead_of="trials",
        per_unit="remainder",
    ),
)
_EVENT = Option(
    "event", "Counts as yes", "The value whose share is estimated.", levels=_event_labels
)

BINOMIAL = Model(
    key="binomial",
    label="A yes/no outcome",
    technical_name="binomial isotonic regression",
    hint="The share who responded, died, defaulted or passed.",
    roles=(*_ROLES, CLUSTER, ADJUST),
    options=(_EVENT,),
    intervals=ALL_INTERVALS,
    effects_multiply="the odds",
    picture=ObservationStyle.SHARES,
    percent=True,
    quantity=_quantity,
    block_unit=lambda _: ("trial", "trials"),
    method=(
        "The {quantity} was estimated by isotonic regression for binomial outcomes, assuming "
        "that the probability {directions}."
    ),
    outcomes=", fitted to the binomial outcomes with a logit link",
    discrete=True,
    function="binomial",
    read=lambda used: _read(used, {"x": used.x}, "successes"),
    recognise=_recognise,
    fits_response=_looks_like_yes_no,
)

CURRENT_STATUS = Model(
    key="current-status",
    label="Tested once: has it happened yet?",
    technical_name="current status data",
    hint="Each subject is checked at one time or age, such as for past infection.",
    roles=(
        Role(
            "time",
            "Time or age at the test",
            "When each subject was checked.",
            kinds=tuple(Kind),
            names=TIME_NAMES,
        ),
        *_ROLES,
    ),
    options=(_EVENT,),
    intervals=ALL_INTERVALS,
    picture=ObservationStyle.SHARES,
    percent=True,
    axis_role="time",
    quantity=_quantity,
    block_unit=lambda _: ("subject", "subjects"),
    sentence="By {point}, the {quantity} is estimated to have reached {estimate}",
    method=(
        "Each subject was examined once, so the data are current status (interval-censored, case "
        "1) observations. The distribution of the time to the event, seen as the {quantity}, was "
        "estimated by nonparametric maximum likelihood, assuming that the time of examination is "
        "independent of the time of the event."
    ),
    outcomes=(
        ", fitted with a logit link to current status data (each subject was examined once, at a "
        "time assumed independent of that of the event)"
    ),
    discrete=True,
    function="current_status",
    read=lambda used: _read(used, {"time": used.x[:, 0]}, "happened"),
    recognise=_recognise,
)
