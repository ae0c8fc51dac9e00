"""The speed benchmark runs and fills its tables. No figure is judged here."""
import sys
import sysconfig

import pytest
from click.testing import CliRunner

from tests.commands.run.support import scans

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark reads /proc")


def test_all_ways_to_run_give_the_same_lines_and_the_tables_are_written(tmp_path):
    from benchmarks.speed.__main__ import PARTS, main

    manual = tmp_path / "manual.md"
    manual.write_text("".join(f"<!-- table {part} -->\nold\n<!-- end -->\n" for part in PARTS))
    options = ["--model", "", "--repeat", "1", "--megapixels", "0.3", "--count", "2", "--write", str(manual),
               "--earlier", f"{sysconfig.get_path('scripts')}/arabline"]
    result = CliRunner().invoke(main, [str(scans(tmp_path / "in", "1.png", "2.jpg")), *options])
    assert result.exit_code == 0, result.output
    for row in ("| the six processors in turn |", "| an earlier release, one job |",
                "| 0.3 MP, enlarged | 3 |", "| 2 |", "gave the same lines"):
        assert row in manual.read_text()
    assert "old" not in manual.read_text()
