"""Score whole pages: how many have a main text that needs no correction.

TRUTH is a folder of PAGE files with every line, typed regions and their order. RESULT is a workspace, or a folder of
PAGE or ALTO files from any tool. docs/models.md defines the measures.
"""
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click
import numpy as np
import shapely

from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Page, Points, Region
from ocrd_arabline.page.kinds import PICTURES, role_of
from ocrd_arabline.scoring.roles import SHARE, counterparts, moved_lines
from ocrd_arabline.training.corpus import FIFTHS, fifth_of
from ocrd_arabline.workspace.layout_file import read_layout
from ocrd_arabline.workspace.truth import find_entries, pair
from ocrd_arabline.workspace.verdict import DOUBTFUL_PAGE

_MAIN = ("body", "heading")
_UNSCORED = ("handwritten-annotation", "drop-capital")
_ERRORS = ("missed", "false", "role", "order")


def _is_unscored(region: Region) -> bool:
    return (region.category in ("unknown", "music") or region.kind in _UNSCORED
            or (region.category == "table" and not region.lines))


def _inside(outline: Points, room: shapely.Geometry) -> float:
    shape = polygons.repair(outline)
    return shape.intersection(room).area / max(shape.area, 1)


def _union(outlines: Sequence[Points]) -> shapely.Geometry:
    return shapely.union_all([polygons.repair(outline) for outline in outlines])


def _one_over_the_other(a: Points, b: Points) -> bool:
    along = int(np.ptp(a, axis=0).argmax())
    shared = min(a[:, along].max(), b[:, along].max()) - max(a[:, along].min(), b[:, along].min())
    return bool(2 * shared > min(np.ptp(a[:, along]), np.ptp(b[:, along])))


def score(whole: Page, found: Page) -> Counter[str]:
    """The counts of one page. `spoilt` are the errors that touch the main text."""
    truth = replace(whole, regions=tuple(region for region in whole.regions if not _is_unscored(region)))
    true, given = ([role_of(region) for region in page.regions for _ in region.lines] for page in (truth, found))
    lines, pairs = truth.lines, dict[int, int]()
    for n, other in counterparts(lines, found.lines).items():
        if not any(_one_over_the_other(lines[n].polygon, lines[k].polygon) for k in pairs if pairs[k] == other):
            pairs[n] = other
    room = _union([line.polygon for line in lines] + [r.polygon for r in whole.regions if _is_unscored(r)])
    missed = [role for n, role in enumerate(true) if n not in pairs]
    false = [given[n] for n, line in enumerate(found.lines)
             if n not in pairs.values() and _inside(line.polygon, room) < SHARE]
    confused = [(true[n], given[other]) for n, other in pairs.items() if true[n] != given[other]]
    spoilt = (sum(role in _MAIN for role in missed + false) + sum((a in _MAIN) != (b in _MAIN) for a, b in confused)
              + moved_lines(truth, {n: other for n, other in pairs.items() if true[n] in _MAIN}))
    counts = Counter(lines=len(true), missed=len(missed), false=len(false), role=len(confused),
                     order=moved_lines(truth, pairs), spoilt=spoilt)
    for name, categories in (("pictures", PICTURES), ("tables", ("table",))):
        sides = [[r.polygon for r in page.regions if r.category in categories and r.kind not in _UNSCORED]
                 for page in (whole, found)]
        for ours, theirs in (sides, sides[::-1]):
            counts[f"{name} right"] += sum(_inside(outline, _union(theirs)) > 0.5 for outline in ours)
            counts[name] += len(ours)
    return counts


def _is_hard(page: Page) -> bool:
    """Whether a page has pictures, margin notes or glosses."""
    return any(region.category in PICTURES or region.kind == "marginalia" for region in page.regions)


@click.command(help=__doc__)
@click.argument("truth", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("result", type=click.Path(exists=True, path_type=Path))
@click.option("--aside", is_flag=False, flag_value=0, type=click.IntRange(0, FIFTHS - 1),
              help="Only the books that training keeps aside, or those of another fifth.")
def main(truth: Path, result: Path, aside: int | None) -> None:
    (entries, faults), (results, more) = find_entries(truth), find_entries(result)
    if aside is not None:
        entries = [entry for entry in entries if fifth_of(entry.path.stem) == aside]
    pairs, total = pair(entries, results), Counter[str]()
    if faults or more or not pairs:
        raise click.ClickException("\n".join(faults + more) or f"no page of {truth} has a result in {result}")
    for entry in entries:
        true = read_layout(entry.path).page
        found = read_layout(pairs[entry].path).fitted(true.size).page if entry in pairs else Page(true.size)
        counts, doubted = score(true, found), found.confidence is not None and found.confidence < DOUBTFUL_PAGE
        total.update(counts, clean=not counts["spoilt"], doubted=doubted, warned=doubted and bool(counts["spoilt"]))
        kind = "hard" if _is_hard(true) else "plain"
        total.update({kind: 1, f"{kind} clean": not counts["spoilt"]})
        click.echo(" ".join([entry.name, *(f"{name} {counts[name]}" for name in (*_ERRORS, "spoilt"))]))
    click.echo(f"\nClean: {total['clean']} of {len(entries)} pages ({total['clean'] / len(entries):.0%})")
    for kind in ("plain", "hard"):
        click.echo(f"Clean of the {kind} pages: {total[f'{kind} clean']} of {total[kind]}")
    click.echo(f"Errors in 100 lines: {100 * sum(total[name] for name in _ERRORS) / max(1, total['lines']):.1f}")
    for name in ("pictures", "tables"):
        click.echo(f"F1 of {name}: " + (f"{total[f'{name} right'] / total[name]:.2f}" if total[name] else "-"))
    click.echo(f"Doubtful: {total['doubted']} pages, of which {total['warned']} are not clean")


if __name__ == "__main__":
    main()
