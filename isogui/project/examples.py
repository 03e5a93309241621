"""The bundled examples. scripts/make_examples.py writes their tables."""

from dataclasses import dataclass

from isogui.analysis.figure_settings import FigureSettings
from isogui.analysis.settings import Predictor, Settings
from isogui.bundled import resource
from isogui.project.project import Project
from isogui.sheets.options import ReadOptions

_SIMULATED = "Simulated data"


@dataclass(frozen=True)
class Example:
    """`name` is what `isogui --example` takes, and the stem of the table's file."""

    name: str
    title: str
    question: str
    credit: str
    settings: Settings

    @property
    def model(self) -> str:
        return self.settings.model


def _roles(**columns: str) -> tuple[tuple[str, str], ...]:
    return tuple(sorted(columns.items()))


EXAMPLES = (
    Example(
        "fertiliser",
        "Fertiliser and yield",
        "How much wheat does more nitrogen bring, and where does the gain level off?",
        _SIMULATED,
        Settings(
            roles=_roles(response="Wheat yield (t/ha)"),
            predictors=(Predictor("Nitrogen (kg/ha)"),),
        ),
    ),
    Example(
        "adhesive",
        "Curing an adhesive",
        "Which oven temperatures and curing times give a bond of 18 MPa?",
        _SIMULATED,
        Settings(
            roles=_roles(response="Bond strength (MPa)"),
            predictors=(Predictor("Oven temperature (°C)"), Predictor("Curing time (min)")),
            inputs=(("threshold", (18.0,)),),
        ),
    ),
    Example(
        "concrete",
        "Strength of concrete",
        "How strong is concrete, given its cement, age and water?",
        "Data from Yeh (2006)",
        Settings(
            roles=_roles(response="Strength (MPa)"),
            predictors=(
                Predictor("Cement (kg/m³)"),
                Predictor("Age (days)"),
                Predictor("Water (kg/m³)", increasing=False),
            ),
            figure=FigureSettings(log_axes=("Age (days)",)),
        ),
    ),
    Example(
        "penguins",
        "Penguins by species",
        "How does body mass rise with flipper length in each species?",
        "Data from Gorman, Williams and Fraser (2014)",
        Settings(
            roles=_roles(response="Body mass (g)"),
            predictors=(Predictor("Flipper length (mm)"),),
            group="Species",
        ),
    ),
    Example(
        "dose-response",
        "Dose and response",
        "Which dose kills half of the larvae?",
        _SIMULATED,
        Settings(
            model="binomial",
            roles=_roles(response="Larvae dead", trials="Larvae tested"),
            predictors=(Predictor("Dose (mg/L)"),),
            inputs=(("threshold", (0.5,)),),
            figure=FigureSettings(log_axes=("Dose (mg/L)",)),
        ),
    ),
    Example(
        "resistance",
        "Two strains compared",
        "How much more insecticide does a field strain need than the laboratory's?",
        _SIMULATED,
        Settings(
            model="binomial",
            roles=_roles(response="Dead", trials="Tested"),
            predictors=(Predictor("Dose (µg)"),),
            group="Strain",
            inputs=(("threshold", (0.5,)),),
            display_names=(("Dead", "Mortality"),),
            figure=FigureSettings(log_axes=("Dose (µg)",)),
        ),
    ),
    Example(
        "standard-curve",
        "A standard curve",
        "What concentrations gave the readings of four unknown samples?",
        _SIMULATED,
        Settings(
            roles=_roles(response="Absorbance"),
            predictors=(Predictor("Concentration (ng/mL)"),),
            curve="smooth",
            inputs=(("samples", "Sample"), ("unknowns", True)),
            figure=FigureSettings(log_axes=("Concentration (ng/mL)",)),
        ),
    ),
    Example(
        "claims",
        "Motor insurance claims",
        "How fast does the claim rate fall as drivers get older?",
        _SIMULATED,
        Settings(
            model="poisson",
            roles=_roles(response="Claims", exposure="Policy years"),
            predictors=(Predictor("Driver's age (years)", increasing=False),),
        ),
    ),
    Example(
        "house-prices",
        "House prices",
        "What did a Sacramento home of a given size sell for, on average?",
        "Data from the Sacramento Bee, via SpatialKey",
        Settings(
            model="gamma",
            roles=_roles(response="Sale price (USD)"),
            predictors=(Predictor("Floor area (sq ft)"),),
        ),
    ),
    Example(
        "coal-mines",
        "Time between accidents",
        "How common were short and long gaps between coal-mine explosions?",
        "Data from Jarrett (1979)",
        Settings(model="density", roles=_roles(response="Time since the last explosion (days)")),
    ),
    Example(
        "antibodies",
        "Age at infection",
        "By what age have half of people been infected, when each was tested only once?",
        _SIMULATED,
        Settings(
            model="current-status",
            roles=_roles(response="Has antibodies", time="Age at test (years)"),
            inputs=(("threshold", (0.5,)),),
        ),
    ),
    Example(
        "pumps",
        "Repairs in a fleet",
        "How many repairs has a pump needed by a given month, on average?",
        _SIMULATED,
        Settings(
            model="panel-count",
            roles=_roles(
                response="Repairs so far", subject="Pump", time="Time in service (months)"
            ),
        ),
    ),
)


def load_example(name: str) -> Project:
    """Raises KeyError for a name that is not in EXAMPLES."""
    from isogui.sheets.reader import read_table  # Slow to import, and the gallery needs none of it.

    settings = {example.name: example.settings for example in EXAMPLES}[name]
    options = ReadOptions()
    return Project.single(
        read_table(resource("examples", f"{name}.csv"), options), options, None, settings
    )
