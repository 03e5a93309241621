"""What the models' options may be."""

MOST_PREDICTORS = 6
LEAST_LEVEL = 0.5
GREATEST_LEVEL = 0.999

NOISES = ("auto", "difference", "replicates", "block", "varying")
SCALES = ("auto", "log", "plain")

# "likelihood-ratio" also needs a single predictor.
ALL_INTERVALS = (
    "recommended",
    "published",
    "adjusted",
    "conservative",
    "max-min",
    "likelihood-ratio",
    "simultaneous",
)
INTERVALS_WITHOUT_LIKELIHOOD = tuple(kind for kind in ALL_INTERVALS if kind != "likelihood-ratio")
# The kinds that rest on the noise model. Every estimator has them; the others need blocks.
NOISE_MODEL_INTERVALS = ("recommended", "simultaneous")

# Kinds that simulate on the data's own design, and so take noticeably longer than the fit.
SIMULATED_INTERVALS = ("recommended", "adjusted", "simultaneous")
# On a finer line the paper's limit holds, and nothing is simulated.
LONGEST_SIMULATED_LINE = 20_000
