"""What a column looks like, by its name and values. For first guesses only."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from isogui.analysis.guessing.rank_correlation import FIRST_ROWS
from isogui.sheets.table import Column, Kind


def names_in(words: str) -> tuple[str, ...]:
    return tuple(words.split())


TIME_NAMES = names_in("time t age day days week weeks month months year years date visit hours")
DOSE_NAMES = names_in("dose doses dosage conc concentration logdose logconc")
PREDICTOR_NAMES = TIME_NAMES + DOSE_NAMES + names_in("x x1 x2 x3 dilution temperature temp")
COUNT_NAMES = names_in("count counts claims deaths events cases defects accidents incidents")
SUBJECT_NAMES = names_in("id subject patient person unit machine system animal")
# These two also decide which numbers "Adjust for" takes as labels, so a new word changes results.
CLUSTER_NAMES = SUBJECT_NAMES + names_in(
    "litter dish site run plate batch cage tank block plot participant donor mouse rat chick tree "
    "centre center school family household cluster experiment"
)
GROUP_NAMES = names_in("group grp arm treatment sex gender drug compound species strain condition")
GROUP_NAMES += names_in("district region")
# As a column's whole name: "Lot" is a batch, and "Lot area" is not.
_SOURCES = CLUSTER_NAMES + names_in("psu stratum strata hospital lot pair")
_KINDS = GROUP_NAMES + names_in("trt treat male female cellline race ethnicity minority")
_COMPANION_NAMES = {
    "se": names_in("se sem stderr stderror standarderror"),
    "sd": names_in("sd stdev stddev std stddeviation standarddeviation"),
    "weights": names_in("n weights"),
}
_RESPONSE_NAMES = names_in("y response outcome result target")
_OUTCOME_NAMES = COUNT_NAMES + names_in(
    "mean average yield price cost sales strength od absorbance signal rating mortality viability "
    "inhibition growth dead died death survived default defaulted bad failed passed success rate "
    "wage salary mpg score"
)
# These name an outcome only where the column holds a yes or a no.
_YES_NO_NAMES = names_in("class status label event churn churned disease fraud spam sold failure")
_YES_NO_WORDS = [{"no", "yes"}, {"n", "y"}, {"false", "true"}, {"bad", "good"}, {"fail", "pass"}]
_YES_NO_WORDS += [{"alive", "dead"}, {"negative", "positive"}, {"absent", "present"}]
_IDENTIFIER_NAMES = names_in("id index row rownames code key serial zip postcode seqn")
_SAMPLING_WEIGHT = re.compile(r"(survey|sampling|samp|design|pop|population|p)(weights?|wt|wgt)")
_DOSE_UNIT = re.compile(r"\b([mnpuµμ]M|[mnpuµμ]g|ppm|ppb|Gy)\b")
_LARGEST_EXPERIMENT = 1_000  # rows
_MOST_RIVALS = 3  # among more measured columns, the first or the last place is no evidence


def _words(column: Column) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.name)
    return re.findall(r"[^\W_]+", spaced.casefold())


def mentions(column: Column, names: Sequence[str]) -> bool:
    """One of the words of the column's name is in `names`. A single letter must stand alone."""
    words = _words(column)
    return "".join(words) in names or any(len(word) > 1 and word in names for word in words)


def called(columns: Sequence[Column], names: Sequence[str]) -> Column | None:
    """The column whose whole name is in `names`, else the first that mentions one."""
    exact = [column for name in names for column in columns if "".join(_words(column)) == name]
    return next(iter(exact or [column for column in columns if mentions(column, names)]), None)


def is_counts(column: Column) -> bool:
    values = column.values[~np.isnan(column.values)]
    if column.kind is not Kind.NUMBER or column.spellings or not len(values):
        return False
    return bool(values.min() >= 0 and (values == np.floor(values)).all())


def has_order(column: Column) -> bool:
    return column.kind is not Kind.TEXT or column.ordered


def can_be_ordered(column: Column) -> bool:
    """Ordered already, or few enough labels for the user to put in order."""
    return has_order(column) or len(column.levels) <= 12


def variety(column: Column) -> int:
    """How many different values the column holds."""
    return len(np.unique(column.values[~np.isnan(column.values)]))


def is_identifier(column: Column) -> bool:
    """Named like one, or simply numbering the rows or the replicates."""
    if numbers_replicates(column):
        return True
    if mentions(column, _IDENTIFIER_NAMES) or "".join(_words(column)) in SUBJECT_NAMES:
        return True
    values = column.values[:FIRST_ROWS]
    if column.kind is not Kind.NUMBER or len(values) < 3 or mentions(column, PREDICTOR_NAMES):
        return False
    # A count from 10 or from 1990 may be a size or a year.
    return bool((values[0] in (0, 1) or values[0] > 2_500) and (np.diff(values) == 1).all())


def is_bookkeeping(column: Column) -> bool:
    """It says where rows came from, as plates, sites and survey weights do."""
    words = [word for word in _words(column) if word not in ("no", "nr", "number")]
    if "".join(words) in _SOURCES and (column.kind is Kind.TEXT or is_counts(column)):
        return variety(column) < len(column.values)
    return is_sampling_weight(column) or "id" in words


def is_sampling_weight(column: Column) -> bool:
    return column.kind is Kind.NUMBER and bool(_SAMPLING_WEIGHT.fullmatch("".join(_words(column))))


def is_yes_no(column: Column) -> bool:
    """0 and 1, or two words that answer a question. Two names, such as east and west, do not."""
    if column.kind is Kind.TEXT and len(column.levels) == 2 and _words(column) == ["class"]:
        return True
    if column.kind is Kind.TEXT:
        return {label.strip().casefold() for label in column.levels} in _YES_NO_WORDS
    return np.array_equal(np.unique(column.values[~np.isnan(column.values)]), [0, 1])


def is_named_after(column: Column, other: Column) -> bool:
    """Such as "Claim cost" beside "Claims", or log_price beside price."""
    own, theirs = ({word.removesuffix("s") for word in _words(c)} for c in (column, other))
    plain = re.sub(r"^(log|ln|l|sqrt)\d*", "", "".join(_words(column)))
    return (len(other.name) > 2 and theirs < own) or plain == "".join(_words(other)) != ""


def companion_roles(column: Column, columns: Sequence[Column]) -> tuple[str, ...]:
    """The roles for a column that describes another: "SD", "OD sem", or "OD spread" beside "OD"."""
    words = _words(column)
    stem, _, last = column.name.rpartition(" ")
    beside = any(other.name == stem for other in columns)
    for role, names in _COMPANION_NAMES.items():
        if "".join(words) in names or (beside and last in names):
            return (role,)
        if role != "weights" and mentions(column, names):
            return (role,)
    return ("sd", "se") if beside and last == "spread" else ()


def numbers_replicates(column: Column) -> bool:
    """Its labels are such as Rep 1 and Rep 2, and so say nothing about the rows."""
    counted = any(re.fullmatch(r"(?i)rep(licate)?\W*\d+", label) for label in column.levels[:1])
    if column.name == "Column" and not column.ordered and column.levels:  # of stacked values
        stems = {re.sub(r"\d+$|^[A-H]$", "", label) for label in column.levels}
        return counted or len(stems) == 1
    return counted or column.name.casefold() in ("rep", "replicate")


def is_balanced(column: Column) -> bool:
    """Each value comes equally often, and more than once, as in a planned experiment."""
    counts = np.unique(column.values[~np.isnan(column.values)], return_counts=True)[1]
    return len(counts) > 1 and bool(counts.min() == counts.max() > 1)


def is_planned(column: Column) -> bool:
    """Named as a predictor, or a few values that each come several times."""
    few = variety(column) <= min(12, len(column.values) / 2)
    return mentions(column, PREDICTOR_NAMES) or (few and not is_named_as_response(column))


def names_groups(column: Column) -> bool:
    return column.kind is Kind.TEXT and "".join(_words(column)) in _KINDS


def spans_decades(column: Column) -> bool:
    """A dilution series, or values over two decades of which most lie in the lowest tenth."""
    positive = column.values[column.values > 0]
    doses = np.unique(positive)
    if column.kind is not Kind.NUMBER or len(doses) < 4 or (column.values < 0).any():
        return False
    if (doses[1:] / 1.5 >= doses[:-1]).all():
        return bool(doses[-1] / 20 >= doses[0])
    # A lone wild value is no reason.
    low, middle, high = np.quantile(positive, [0, 0.5, 0.99], method="lower")
    return bool(high / 100 >= low and high / 10 >= middle)


def looks_like_doses(column: Column, numeric: bool) -> bool:
    """Named as a dose or in its unit; or a few amounts, each tried about equally often."""
    if mentions(column, (*DOSE_NAMES, "dilution")) or _DOSE_UNIT.search(column.label):
        return True
    if not numeric or len(column.values) > _LARGEST_EXPERIMENT or mentions(column, TIME_NAMES):
        return False
    counts = np.unique(column.values[~np.isnan(column.values)], return_counts=True)[1]
    return bool(3 <= len(counts) <= 24 and counts.max() <= 4 * counts.min())


def is_sorted(column: Column) -> bool:
    steps = np.diff(column.values[:FIRST_ROWS])
    return len(steps) > 3 and bool((steps >= 0).all())


def likely_response(
    columns: Sequence[Column],
    kinds: Sequence[Kind],
    telling: Callable[[Column], bool] | None = None,
) -> Column | None:
    """The column most like a response; None in a tie, or where only its place speaks for it.

    Text, and a column with few values, count as design unless `telling` says otherwise.
    """
    scores = response_scores(columns, kinds, telling)
    usable = list(scores)
    # Among x, y and z, y is only a coordinate.
    if (named := called(usable, _RESPONSE_NAMES)) and not called(usable, ("z",)):
        return named
    if sum(column.name[:1].isdigit() for column in usable) >= 3:
        return None  # Doses or times run across the top, so no one column is the response.
    if len(usable) < 2:
        return next(iter(usable), None)
    second, best = sorted(usable, key=scores.__getitem__)[-2:]
    rivals = [column for column in usable if scores[column] >= min(scores[best], 0)]
    if is_named_as_response(best):
        alike = [column for column in rivals if is_yes_no(column) or not is_yes_no(best)]
        named_rivals = sum(map(is_named_as_response, alike))
        return best if scores[best] > scores[second] and named_rivals < _MOST_RIVALS else None
    if is_yes_no(best):
        # A table's only yes/no column, at its end, is its outcome. One of several is a toss-up.
        others = [c for c in rivals if c is not best and is_yes_no(c)]
        return None if others or scores[best] <= max(scores[second], 0) else best
    return best if scores[best] > scores[second] and len(rivals) <= _MOST_RIVALS else None


def response_scores(
    columns: Sequence[Column],
    kinds: Sequence[Kind],
    telling: Callable[[Column], bool] | None = None,
) -> dict[Column, float]:
    """For each column that could be the response, the evidence of its name, place and values."""
    told = [column for column in columns if telling and telling(column)]
    usable = [c for c in columns if c.kind in kinds and (c.kind is Kind.NUMBER or c in told)]
    varieties = {column: variety(column) for column in usable}
    measured = [c for c in columns if not (is_identifier(c) or is_bookkeeping(c))]
    usable = [c for c in usable if varieties[c] > 1 and c in measured] or usable
    enough = min(max(varieties.values(), default=0), 45) / 3
    # A response is written after its predictors or before them, with labels on either side.
    line = [
        c for c in measured if (has_order(c) or is_yes_no(c)) and not companion_roles(c, columns)
    ]

    def score(column: Column) -> float:
        named, yes_no = is_named_as_response(column), column in told and is_yes_no(column)
        design = not has_order(column) or (column not in told and varieties[column] < enough)
        evidence = (
            (2.5, named),
            (0.5, named and yes_no),
            (1.0, [column] == line[-1:]),
            (0.6, [column] == line[:1]),
            (-1.0, is_sorted(column)),
            (-1.5, design and not yes_no),
            (-2.0, is_balanced(column)),
            (-3.0, mentions(column, PREDICTOR_NAMES)),
            (-5.0, "".join(_words(column)) in _KINDS + _SOURCES),
            (-5.0, bool(companion_roles(column, columns))),
        )
        return sum(weight for weight, holds in evidence if holds)

    return {column: score(column) for column in usable}


def is_named_as_response(column: Column) -> bool:
    named = mentions(column, _RESPONSE_NAMES + _OUTCOME_NAMES)
    return named or (mentions(column, _YES_NO_NAMES) and is_yes_no(column))
