"""What to tell the owner of an earlier project whose numbers are now found differently."""

from collections.abc import Sequence

from isogui.analysis import digits
from isogui.analysis.estimators.smooth import SMOOTH
from isogui.analysis.models.catalog import MODELS
from isogui.analysis.settings import Settings

_CORRECTED_IN_FORMAT = 3
# The other kinds follow the paper, and never change.
_OWN_INTERVALS = {"recommended", "simultaneous"}
_DOSE_INPUTS = ("threshold", "effect-dose", "extra-risk", "percent-of-control", "reading")


def correction_notes(version: int, analyses: Sequence[Settings]) -> tuple[str, ...]:
    """One note, naming only what these analyses showed in that format; or none."""
    if version >= _CORRECTED_IN_FORMAT:
        return ()
    shown = [_corrected_numbers(version, settings) for settings in analyses]
    changed = [what for what in shown[0] if any(each[what] for each in shown)]
    if not changed:
        return ()
    return (
        "This project was saved by an earlier isogui, and was recalculated with corrected methods. "
        f"These may differ from before: {digits.listed(changed, len(changed))}. "
        "Saving the project ends this note.",
    )


def _corrected_numbers(version: int, settings: Settings) -> dict[str, bool]:
    """Each kind of number that was corrected, and whether this analysis showed it."""
    model = MODELS[settings.model]
    # Format 1 had no trend test, and did not read unknowns off a standard curve unasked.
    tested = version > 1 and model.may_be_flat
    has_doses = bool(model.axis_role) or len(settings.predictors) == 1
    reads_doses = tested or any(map(settings.input, _DOSE_INPUTS))
    smooth, adjusted = model.estimator(settings) is SMOOTH, bool(settings.columns("adjust"))
    own_intervals = bool(_OWN_INTERVALS & {settings.interval, settings.compared})
    return {
        "smooth curves": smooth,
        "adjusted curves": adjusted,
        "intervals": own_intervals or smooth or adjusted,
        "p-values": tested,
        "the size of a trend": tested,
        "the no-effect dose": bool(settings.input("no-effect")),
        "doses read on a dilution series": has_doses and reads_doses,
    }
