"""Baselines in the lines that `auto` finds, against true baselines and against the ink."""
from collections import defaultdict

from ocrd_arabline.baseline import METHODS
from ocrd_arabline.geometry import affine
from ocrd_arabline.scoring import scores

from .alignment import subwords_on
from .plan import Plan, progress
from .tables import Table
from .trial import Trial

PAPERS = {"painting": "91.2% of sub-words, after straightening", "lower-edge": "95% of handwritten words"}


def measure(plan: Plan) -> Table:
    """The measures of `arabline evaluate`, and the share of sub-words that the baseline meets."""
    table = Table("baseline", {"f1": 3, "distance": 1, "steep": 2, "sub-words on it, %": 1, "CPU s/page": 2}, PAPERS,
                  "every step before was `auto`", METHODS.names)
    scans = table.sample("manuscripts", plan.scans("manuscripts"))
    tallies = defaultdict(list)
    for scan in progress(scans, "baseline"):
        trial = Trial(scan, "baseline")
        truth = trial.truth(scan)
        sheet = trial.pixels.sheet(trial.page)
        crops = [affine.cut(sheet, line.polygon) for line in trial.lines()]
        for method in plan.methods(METHODS):
            table.add(method, "CPU s/page", trial.timed("baseline", method))
            lines = trial.lines()
            tallies[method].append(scores.score_baselines(truth, lines))
            for line, (crop, into) in zip(lines, crops, strict=True):
                for met in () if line.baseline is None else subwords_on(crop.ink, affine.apply(into, line.baseline)):
                    table.add(method, "sub-words on it, %", 100 * met)
    for method, pages in tallies.items():
        for name in ("f1", "distance", "steep"):
            table.add(method, name, scores.figures(pages)[name])
    return table
