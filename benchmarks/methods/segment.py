"""Line finding against true lines and by what Tesseract reads."""
from collections import defaultdict

from ocrd_arabline.scoring import polygons, scores
from ocrd_arabline.segment import METHODS

from . import reading
from .plan import Plan, progress
from .tables import Table
from .trial import Trial

STEP = "textline-segment"
PAGES = {"margins": 10}
PAPERS = {"dilation": "no figure", "paving": "97.6% of lines", "lower-edge": "no figure"}


def _manuscripts(plan: Plan, table: Table) -> None:
    scans = table.sample("manuscripts", plan.scans("manuscripts"))
    tallies = defaultdict(list)
    for scan in progress(scans, "segment manuscripts"):
        trial = Trial(scan, STEP)
        truth = trial.truth(scan)
        for method in plan.methods(METHODS):
            table.add(method, "CPU s/page", trial.timed(STEP, method))
            trial.run("baseline")
            tallies[method].append(scores.score_baselines(truth, trial.lines(), trial.pixels.gray))
    for method, pages in tallies.items():
        for name in ("f1", "order", "overlap"):
            table.add(method, f"manuscripts: {name}", scores.figures(pages)[name])


def _outlines(plan: Plan, table: Table, folder: str) -> None:
    scans = table.sample(folder, plan.scans(folder, PAGES.get(folder)))
    for scan in progress(scans, f"segment {folder}"):
        trial = Trial(scan, STEP)
        truth = [line.polygon for line in trial.truth(scan) if len(line.polygon)]
        for method in plan.methods(METHODS):
            trial.run(STEP, method)
            shares = polygons.line_and_pixel_iu(trial.pixels.gray, truth, [line.polygon for line in trial.lines()])
            for name, share in zip(("line_iu", "pixel_iu"), shares, strict=True):
                table.add(method, f"{folder}: {name}", 100 * share)


def _print(plan: Plan, table: Table) -> None:
    scans = table.sample("print", plan.scans("print"))
    texts = defaultdict(list)
    for scan in progress(scans, "segment print"):
        trial = Trial(scan, STEP)
        for method in plan.methods(METHODS):
            trial.run(STEP, method)
            trial.run("baseline")
            trial.run("dewarp")
            texts[method].append((reading.true_text(scan), reading.read(trial.line_images(), plan.model)))
    for method, pairs in texts.items():
        table.add(method, "print: CER", reading.error_rate(pairs))


def measure(plan: Plan) -> Table:
    """The measures of `arabline evaluate`, and Tesseract's character error rate."""
    table = Table(STEP, {"manuscripts: f1": 3, "manuscripts: order": 3, "manuscripts: overlap": 3,
                         "margins: line_iu": 1, "margins: pixel_iu": 1, "crowded: line_iu": 1, "crowded: pixel_iu": 1,
                         "print: CER": 1, "CPU s/page": 2}, PAPERS, "every other step was `auto`", METHODS.names)
    _manuscripts(plan, table)
    _outlines(plan, table, "margins")
    _outlines(plan, table, "crowded")
    _print(plan, table)
    return table
