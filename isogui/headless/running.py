"""From the data and the keywords of `isogui.analyze` to outcomes and saved files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from isogui.analysis import digits
from isogui.analysis.drawing import drawn
from isogui.analysis.outcome import Outcome
from isogui.analysis.preparation.prepare import prepare
from isogui.analysis.questions import answering
from isogui.analysis.questions.catalog import QUESTIONS
from isogui.analysis.questions.declaration import When
from isogui.analysis.run import analyze_prepared
from isogui.headless import outputs
from isogui.headless.findings import Findings, findings
from isogui.headless.opening import columns_used, open_file
from isogui.headless.progress import showing_progress
from isogui.headless.refusals import explaining
from isogui.options.catalog import checked, with_settings
from isogui.options.declaration import Given
from isogui.options.forms import is_frame
from isogui.options.questions import given_inputs, with_inputs
from isogui.options.wording import UsageError, mention
from isogui.project.file import is_project
from isogui.project.project import Project
from isogui.sheets.options import ReadOptions


@dataclass(frozen=True)
class Run:
    project: Project  # with the options applied
    outcomes: dict[str, Outcome]  # by their analyses' names, as are the findings
    findings: dict[str, Findings]
    sources: Sequence[Path]  # the files that were read

    @property
    def name(self) -> str:
        return self.project.names[self.project.current]

    @property
    def outcome(self) -> Outcome:
        return self.outcomes[self.name]

    def save(self, path: Path) -> None:
        outputs.check(path, self.sources)
        if outputs.is_drawn(path):
            with showing_progress("Drawing") as progress:
                for name, outcome in self.outcomes.items():
                    self.outcomes[name] = drawn(outcome, progress or (lambda _: None))
        outputs.save_all([path], self.project, self.outcomes)


def run(data: Any, **keywords: Any) -> Run:
    """Raises `UsageError` or `WriteError`, within `explaining`."""
    file = Path(data) if isinstance(data, str | PathLike) else None
    if is_frame(data):
        from isogui.headless import frames  # A file may need no pandas.

        keywords = frames.with_flat_names(keywords, data)
    elif not file:
        raise TypeError(f"The data must be a DataFrame or a path, not {type(data).__name__}.")
    given = checked(keywords)
    sources = [path for path in (file, given.get("at_file")) if path]
    paths = given.get("output", ())
    for path in paths:
        outputs.check(path, sources)
    draws = any(map(outputs.is_drawn, paths))
    if file:
        project = open_file(file, given, columns_used(given))
    else:
        project = frames.open_frame(data, given)
    # The options for reading do not apply to a project, so no note may offer them.
    reading = None if file and is_project(file) else project.read_options
    chosen = project.index(given["analysis"]) if "analysis" in given else project.current
    outcomes = {}
    for index in range(len(project.analyses)) if "all_analyses" in given else [chosen]:
        project, name = project.switched(index), project.names[index]
        try:
            outcomes[name] = _outcome(project, given, file, reading, draws)
        except UsageError as error:
            raise UsageError(f'In "{name}": ' * ("all_analyses" in given) + str(error)) from error
        project = project.with_settings(outcomes[name].settings)
    project = project.switched(chosen)
    outputs.save_all(paths, project, outcomes)
    found = {name: findings(outcome, given, reading) for name, outcome in outcomes.items()}
    return Run(project, outcomes, found, sources)


def _outcome(
    project: Project, given: Given, file: Path | None, reading: ReadOptions | None, draws: bool
) -> Outcome:
    table = project.table
    with explaining(table, reading):
        prepared = prepare(table, with_settings(table, project.settings, given))
        prepared = with_inputs(prepared, given, file, project.read_options)
        with showing_progress("Fitting") as progress:
            outcome = analyze_prepared(prepared, progress=progress, surfaces=draws)
        return _with_asked_answers(outcome, given_inputs(given))


def _with_asked_answers(outcome: Outcome, inputs: Mapping[str, object]) -> Outcome:
    """Run the slow questions that options ask. Raises where one that was asked has no answer."""
    for key, question in QUESTIONS.items():
        asking = [each.key for each in question.inputs if each.key in inputs]
        if not asking:
            continue
        if question.when is When.ON_DEMAND:
            with showing_progress("Simulating") as progress:
                answer = answering.ask(outcome, question, progress or (lambda _: None))
            outcome = answering.with_answers(outcome, {key: answer})
        if key not in outcome.answers:
            needed = digits.listed([mention(each.key) for each in question.asked_by], last="or")
            raise UsageError(f"{mention(asking[0])} does nothing without {needed}.")
        if problem := outcome.answers[key].problem:
            raise problem
    return outcome
