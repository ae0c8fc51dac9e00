"""Binarization against true ink."""
import time

from ocrd_arabline.binarize import METHODS
from ocrd_arabline.imaging.gray import to_gray
from ocrd_arabline.imaging.images import read_derived, read_image
from samples.measures import ink_f_measure

from .plan import Plan, progress
from .tables import Table


def measure(plan: Plan) -> Table:
    """The F-measure of ink pixels, on average and on the worst page."""
    table = Table("binarize", {"F-measure": 1, "worst page": 1, "CPU s/page": 3}, order=METHODS.names)
    scans = table.sample("ink", plan.scans("ink"))
    functions = {method: METHODS.function(method) for method in plan.methods(METHODS)}
    worst: dict[str, float] = {}
    for scan in progress(scans, "binarize"):
        image, truth = read_image(scan).image, to_gray(read_derived(scan.with_suffix(".gt.png"))) < 128
        for method, function in functions.items():
            start = time.process_time()
            ink = function(image)
            table.add(method, "CPU s/page", time.process_time() - start)
            table.add(method, "F-measure", score := 100 * ink_f_measure(truth, ink))
            worst[method] = min(score, worst.get(method, score))
    for method, score in worst.items():
        table.add(method, "worst page", score)
    return table
