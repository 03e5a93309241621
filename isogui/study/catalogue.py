"""The further studies that `isogui study --check` runs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from isogui.study.answers.agreement import no_effect_study, trend_size_study
from isogui.study.answers.false_alarms import false_alarm_study
from isogui.study.answers.intervals import answer_coverage_study
from isogui.study.designs import GROUPS
from isogui.study.smooth.comparison import comparison_study
from isogui.study.smooth.effect_doses import effect_dose_study
from isogui.study.tables import Study


@dataclass(frozen=True)
class NamedStudy:
    """`build` takes the replicates, level and seed, and `smooth=True` if it `offers_smooth`."""

    label: str
    build: Callable[..., Study]
    offers_smooth: bool = False


CHECKS = {
    "false-alarms": NamedStudy("How often each test rejects a true hypothesis", false_alarm_study),
    "answers": NamedStudy(
        "How often each answer's interval holds the truth", answer_coverage_study, True
    ),
    "trend-size": NamedStudy("The size of a trend, against the truth", trend_size_study),
    "no-effect": NamedStudy("The no-effect dose, against the textbook tests", no_effect_study),
    "smooth": NamedStudy(
        "The smooth fit's coverage, width and error beside the steps'", comparison_study
    ),
    "smooth-noise": NamedStudy(
        "The same on uneven and dependent noise",
        partial(comparison_study, designs=GROUPS["uneven"] | GROUPS["dependent"]),
    ),
    "effect-doses": NamedStudy("The ED50's interval, smooth and steps", effect_dose_study),
}
