"""Running `arabline export`, and a page with all that other tools do to PAGE."""
from click.testing import CliRunner

from ocrd_arabline.cli import main
from tests.processors.support import box, document, small


def export(workspace, form, output, *options, status=0):
    arguments = ["export", str(workspace), "--format", form, "-o", str(output), *options]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result.output


def pairs(points):
    return " ".join(f"{x},{y}" for x, y in points.round().astype(int))


def awkward_page():
    """PAGE for `small()`, whose four lines l0 to l3 come last to first and each with a trap."""
    sample = small()
    ends = [line.baseline[[0, -1]] for line in sample.lines]
    baselines = [f'<Baseline points="{pairs(ends[0][[0, 0, 1, 1]])}"/>',
                 "",
                 f'<Baseline points="{pairs(ends[2][:1])} 9000,{ends[2][1, 1]:.0f}"/>',
                 f'<Baseline points="{pairs(ends[3][[0, 0]] + [(0, 0), (2, 0)])}"/>']
    lines = [f'<TextLine id="l{n}" custom="checked by me">{box(*line.polygon.min(0).astype(int), *high.astype(int))}'
             f'{baselines[n]}<TextEquiv index="2"><Unicode>other</Unicode></TextEquiv>'
             f'<TextEquiv index="1"><Unicode>{line.text}</Unicode></TextEquiv></TextLine>'
             for n, line in enumerate(sample.lines) for high in [line.polygon.max(0)]]
    whole = box(0, 0, 619, 300)
    order = "".join(f'<RegionRefIndexed index="{n}" regionRef="{name}"/>' for n, name in enumerate(["a", "b", "c"]))
    return document(sample, f"""<ReadingOrder><OrderedGroup id="order">{order}</OrderedGroup></ReadingOrder>
<TextRegion id="c" type="footnote" custom="old">{whole}{lines[3]}</TextRegion>
<TextRegion id="outer">{whole}<TextRegion id="b" type="paragraph">{whole}{lines[1]}{lines[2]}</TextRegion></TextRegion>
<TableRegion id="table">{whole}<TextRegion id="a" type="heading">{whole}{lines[0]}</TextRegion></TableRegion>""")
