"""The papers' whole systems, in which no step is `auto`, beside `auto` in every step."""
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from ocrd_arabline.papers.systems import SYSTEMS
from ocrd_arabline.scoring import polygons, scores

from . import reading
from .plan import Plan, progress
from .tables import Table
from .trial import Trial

ROWS = ("auto", *SYSTEMS)
_LINE_FIGURES = {"f1": 3, "distance": 1, "order": 3, "overlap": 3}
_OUTLINED = "margins", "crowded"
_OUTLINE_FIGURES = "line_iu", "pixel_iu"


def _trials(plan: Plan, table: Table, folder: str, last: str) -> Iterator[tuple[str, Path, Trial]]:
    """Each page of a folder as each system leaves it after the step `last`."""
    for scan in progress(table.sample(folder, plan.scans(folder)), f"systems {folder}"):
        for name in plan.rows(ROWS):
            yield name, scan, Trial(scan).run_system(SYSTEMS.get(name, {}), last)


def measure(plan: Plan) -> Table:
    """The measures of `arabline evaluate`, and Tesseract's character error rate, on all pages."""
    table = Table("systems", {**{f"manuscripts: {name}": places for name, places in _LINE_FIGURES.items()},
                              **{f"{folder}: {name}": 1 for folder in _OUTLINED for name in _OUTLINE_FIGURES},
                              "print: CER": 1}, order=ROWS)
    tallies, texts = defaultdict(list), defaultdict(list)
    for name, scan, trial in _trials(plan, table, "manuscripts", "baseline"):
        tallies[name].append(scores.score_baselines(trial.truth(scan), trial.lines(), trial.pixels.gray))
    for name, pages in tallies.items():
        for figure in _LINE_FIGURES:
            table.add(name, f"manuscripts: {figure}", scores.figures(pages)[figure])
    for folder in _OUTLINED:
        for name, scan, trial in _trials(plan, table, folder, "textline-segment"):
            truth = [line.polygon for line in trial.truth(scan) if len(line.polygon)]
            shares = polygons.line_and_pixel_iu(trial.pixels.gray, truth, [line.polygon for line in trial.lines()])
            for figure, share in zip(_OUTLINE_FIGURES, shares, strict=True):
                table.add(name, f"{folder}: {figure}", 100 * share)
    for name, scan, trial in _trials(plan, table, "print", "dewarp"):
        texts[name].append((reading.true_text(scan), reading.read(trial.line_images(), plan.model)))
    for name, pairs in texts.items():
        table.add(name, "print: CER", reading.error_rate(pairs))
    return table
