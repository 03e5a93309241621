"""Events counted at repeated visits of the same subjects."""

from collections.abc import Sequence

import numpy as np

from isogui.analysis import digits
from isogui.analysis.guessing.column_traits import (
    COUNT_NAMES,
    SUBJECT_NAMES,
    TIME_NAMES,
    called,
    is_counts,
)
from isogui.analysis.models.data import ModelData, UsedRows
from isogui.analysis.models.declaration import Choice, Model, ObservationStyle, Option, Role
from isogui.analysis.problems import AnalysisError, OutcomeNote, Severity
from isogui.analysis.settings import Settings
from isogui.array_types import Floats, Ints
from isogui.engine.facade import INTERVALS_WITHOUT_LIKELIHOOD
from isogui.sheets.table import Column, Kind, Table


def _read(used: UsedRows) -> ModelData:
    time, count = used.x[:, 0], used.not_negative("response")
    # Each group may number its subjects from 1. The engine gets the labels themselves, so that
    # it can pair the subjects that two groups share.
    labels, subject = np.unique(used.values("subject"), return_inverse=True)
    subject = subject + len(labels) * used.group
    order = np.lexsort((count, time, subject))
    follows = np.r_[False, subject[order][1:] == subject[order][:-1]]
    if used.settings.counts == "cumulative":
        falls = follows & (np.diff(count[order], prepend=0) < 0)
        if falls.any():
            raise _falling_total(used, order, np.flatnonzero(falls))
        total, notes = count, list[OutcomeNote]()
    else:
        running = np.cumsum(count[order])
        before = np.maximum.accumulate(np.where(follows, 0, running - count[order]))
        total, notes = np.empty(len(count)), _lost_visits(used)
        total[order] = running - before
    repeats = order[follows & (np.diff(time[order], prepend=np.nan) == 0)]
    if len(repeats):
        notes.append(_repeated_visits(used, np.sort(repeats)))
    return ModelData(
        arrays={"subject": used.values("subject"), "time": time, "count": count},
        roles={"subject": "subject", "time": "time", "count": "response"},
        options={"cumulative": used.settings.counts == "cumulative"},
        y=total,
        size=np.ones(len(count)),
        subject=subject,
        notes=tuple(notes),
    )


def _falling_total(used: UsedRows, order: Ints, places: Ints) -> AnalysisError:
    earlier, later = int(order[places[0] - 1]), int(order[places[0]])
    subject = used.columns["subject"]
    return AnalysisError(
        f"The running total of subject {subject.text(int(used.rows[later]))} falls: "
        f"{used.cell('response', earlier)}, and at the next visit "
        f"{used.cell('response', later)}. Correct the cell, or if the counts are not totals, "
        'choose "new at each visit".',
        "total-falls",
        control="counts",
        column=used.name("response"),
        rows=np.sort(used.rows[order[places]]),
    )


def _repeated_visits(used: UsedRows, repeats: Ints) -> OutcomeNote:
    first = int(repeats[0])
    subject = used.columns["subject"].text(int(used.rows[first]))
    text = (
        f"{digits.counted(len(repeats), 'row repeats', 'rows repeat')} the time of another visit "
        f"of the same subject, first for subject {subject}: {used.cell('time', first)}. Each "
        "row counts as a visit. Check for rows entered twice, or for subjects who share a name."
    )
    return OutcomeNote("repeated-visits", text, Severity.WARNING, used.rows[repeats])


def _lost_visits(used: UsedRows) -> list[OutcomeNote]:
    """A visit that is left out takes its new events from all of its subject's later totals."""
    gone = np.ones(used.table.row_count, bool)
    gone[used.rows] = False
    subjects: Floats = used.columns["subject"].values
    gone &= used.columns["response"].values != 0
    gone &= np.isnan(subjects) | np.isin(subjects, used.values("subject"))
    if not gone.any():
        return []
    text = (
        f"The events of {digits.counted(int(gone.sum()), 'left-out visit')} are missing from the "
        "same subjects' later totals, so the estimate may be too low. To avoid that, exclude all "
        "visits of those subjects."
    )
    return [OutcomeNote("lost-visits", text, Severity.WARNING, np.flatnonzero(gone))]


def _recognise(columns: Sequence[Column]) -> dict[str, str]:
    """Subjects that come back, with a time and a count."""
    subject, time, count = (called(columns, n) for n in (SUBJECT_NAMES, TIME_NAMES, COUNT_NAMES))
    if not (subject and time and count and is_counts(count)) or len({subject, time, count}) < 3:
        return {}
    if len(np.unique(subject.values)) == len(subject.values):
        return {}
    return {"subject": subject.name, "time": time.name, "response": count.name}


def _guess_counts(table: Table, settings: Settings) -> str:
    """Counts that ever fall within a subject cannot be running totals."""
    names = [settings.column(role) or "" for role in ("response", "time", "subject")]
    columns = [column for name in [*names, settings.group or ""] if (column := table.find(name))]
    if len(columns) < 3:
        return settings.counts
    visits = np.array([column.values for column in columns])
    steps = np.diff(visits[:, np.lexsort(visits)])
    return "new" if ((steps[0] < 0) & (steps[2:] == 0).all(axis=0)).any() else "cumulative"


PANEL_COUNT = Model(
    key="panel-count",
    label="Events counted at repeated visits",
    technical_name="panel count data",
    hint="Each subject is seen several times, and its events so far are counted.",
    roles=(
        Role(
            "subject",
            "Subject",
            "Who or what was seen at each visit.",
            kinds=(Kind.NUMBER, Kind.TEXT),
            names=SUBJECT_NAMES,
        ),
        Role(
            "time",
            "Time of the visit",
            "When each count was taken.",
            kinds=tuple(Kind),
            names=TIME_NAMES,
        ),
        Role("response", "Count", "The events counted at each visit.", names=COUNT_NAMES),
    ),
    options=(
        Option(
            "counts",
            "The counts are",
            "What the count column holds.",
            choices=(
                Choice("cumulative", "Totals so far", "All of the subject's events up to now."),
                Choice("new", "New at each visit", "Only the events since the last visit."),
            ),
            guess=_guess_counts,
        ),
    ),
    intervals=INTERVALS_WITHOUT_LIKELIHOOD,
    steps_only=True,
    discrete=True,
    may_be_flat=False,
    picture=ObservationStyle.PATHS,
    axis_role="time",
    quantity=lambda used: f"mean total {used.title('response')} per subject",
    block_unit=lambda _: ("visit", "visits"),
    sentence="By {point}, the {quantity} is estimated to have reached {estimate}",
    method=(
        "Events were counted at repeated visits (panel count data). The {quantity} was estimated "
        "as a non-decreasing function of time by the maximum pseudo-likelihood estimator, assuming "
        "independent subjects whose visit times do not depend on their events."
    ),
    function="panel_count",
    read=_read,
    recognise=_recognise,
)
