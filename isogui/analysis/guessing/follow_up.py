"""Telling a censored time: a length of follow-up beside a flag for how it ended."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from isogui.analysis.guessing import rank_correlation
from isogui.analysis.guessing.column_traits import mentions, names_in
from isogui.sheets.table import Column, Kind

_TIMES = names_in("time times t days weeks months years hours duration tenure lifetime")
_TIMES += names_in("futime survtime stime followup follow survival os pfs")
_EVENTS = names_in("status event delta died dead death relapse recurrence churn fustat failed")
_CENSORINGS = names_in("censored censor censoring cens cnsr alive survived")
_MOST_ENDINGS = 4


class FollowUp(NamedTuple):
    time: Column
    flag: Column

    @property
    def words(self) -> str:
        return (
            f"{self.time.name} and {self.flag.name} look like a censored time: how long each was "
            "followed, and how that ended. isogui does not fit survival curves."
        )


def follow_up(columns: Sequence[Column]) -> FollowUp | None:
    flags = [c for c in columns if mentions(c, _EVENTS + _CENSORINGS)]
    times = [c for c in columns if c.kind is Kind.NUMBER and mentions(c, _TIMES)]
    pairs = (FollowUp(time, flag) for flag in flags for time in times if time is not flag)
    return next(filter(_is_censored, pairs), None)


def _is_censored(pair: FollowUp) -> bool:
    rows = rank_correlation.some_rows(len(pair.time.values))
    time, flag = pair.time.values[rows], pair.flag.values[rows]
    # A few planned times are a design, and no follow-up.
    if len(np.unique(time)) < min(20, len(rows) / 2) or (time < 0).any():
        return False
    if not 2 <= len(np.unique(flag[~np.isnan(flag)])) <= _MOST_ENDINGS:
        return False
    if mentions(pair.flag, _CENSORINGS):
        return True
    if pair.flag.kind is Kind.TEXT:  # Dead, true and yes all sort after their opposites.
        flag = pair.flag.mapped(np.argsort(np.argsort(pair.flag.levels)).tolist())[rows]
    # Where each subject is checked once, more have had the event the later the check.
    z = rank_correlation.scores(time) @ rank_correlation.scores(flag) * np.sqrt(len(rows))
    return bool(z < 2)
