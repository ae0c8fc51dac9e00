"""Runs that are stopped, repeated, or meet pages that misbehave."""
import errno
import os
import signal
from dataclasses import replace
from types import SimpleNamespace

import psutil
import pytest

from ocrd_arabline.commands.run import run as run_module
from ocrd_arabline.commands.run import workspace
from ocrd_arabline.commands.run.targets import Target
from ocrd_arabline.jobs import page
from ocrd_arabline.jobs.pools import local_pool
from ocrd_arabline.jobs.settings import Settings
from ocrd_arabline.workspace.identity import ScanPage
from ocrd_arabline.workspace.ledger import GROUP, LEDGER, PageRecord, append_record, read_ledger, write_ledger
from ocrd_arabline.workspace.mets import PAGE_TYPE, Mets
from tests.commands.run import faults
from tests.commands.run.support import (
    assert_valid,
    line_counts,
    page_files,
    records,
    run,
    scans,
    start,
    wait_for,
    written,
)


@pytest.fixture
def faulty(monkeypatch):
    monkeypatch.setattr(run_module, "PROCESS", faults.PROCESS)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_second_run_does_only_what_is_new_changed_or_damaged(tmp_path):
    folder, out = scans(tmp_path / "in", "1.png", "3.png", "4.png", "5.png", "6.png", "7.png"), tmp_path / "out"
    (folder / "8.png").touch()
    assert run(folder, "-o", out).exit_code == 1
    before, first = written(out), records(out)
    scans(folder, "2.png", lines=2)
    scans(folder, "3.png", lines=4)
    (out / first["4.png"].results()[-1]).unlink()
    os.truncate(out / first["5.png"].page_xml, 500)
    (out / first["6.png"].image).unlink()
    (folder / "7.png").unlink()
    (folder / "8.png").unlink()
    result = run(folder, "-o", out)
    assert result.exit_code == 0
    assert "7 pages done (2 kept from an earlier run)" in result.output
    assert line_counts(out) == [3, 2, 4, 3, 3, 3, 3]
    assert [name for name, time in written(out).items() if before.get(name) == time] == [
        f"OCR-D-ARABLINE_{first[name].page_id}.xml" for name in ("1.png", "7.png")]
    assert "7 pages done (7 kept" in run(folder.rename(tmp_path / "moved"), "-o", out).output
    assert_valid(out)


def test_results_of_other_settings_are_never_left_as_current(tmp_path, faulty):
    folder, out = scans(tmp_path / "in", "1.png", "2-full-once.png", "3.png"), tmp_path / "out"
    (tmp_path / "struck").touch()
    run(folder, "-o", out)
    assert "3 kept" in run(folder, "-o", out, "-P", "binarize.method", "auto").output, "the default, spelled out"

    (tmp_path / "struck").unlink()
    result = run(folder, "-o", out, "-P", "binarize.method", "otsu")
    assert result.exit_code == 1
    assert "Stopped: the disk is full" in result.output
    assert [record.status for record in read_ledger(out)] == ["done", "pending", "pending"]
    assert ["otsu" in path.read_text() for path in page_files(out)] == [True]
    assert page_files(out) == list(out.glob("*/*.xml"))
    assert_valid(out)

    assert "3 pages done (1 kept" in run(folder, "-o", out, "-P", "binarize.method", "otsu").output
    assert ['value="otsu"' in path.read_text() for path in page_files(out)] == [True] * 3


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_run_leaves_a_mets_and_is_finished_by_the_same_command(tmp_path, how):
    folder, out = scans(tmp_path / "in", "1.png", "2-hang-once.png", "3.png"), tmp_path / "out"
    process = start(folder, "-o", out, "-j", 1, before=faults.SWITCH_ON)
    try:
        wait_for((tmp_path / "struck").exists)
        with pytest.raises(ValueError, match="another arabline run"):
            workspace.Workspace(Target(out / "mets.xml"), workspace.Wishes(), None)
    finally:
        process.send_signal(how)
    process.communicate()
    assert process.returncode
    wait_for(lambda: has_ended(int((tmp_path / "struck").read_text().split()[1])))
    assert line_counts(out) == ([3] if how == signal.SIGTERM else [])
    with (out / LEDGER).open("a") as ledger:
        ledger.write('{"page_id": "P_0002", "na')
    (out / "OCR-D-ARABLINE" / ".half.arabline-part").touch()
    assert "3 pages done (1 kept" in run(folder, "-o", out).output
    assert line_counts(out) == [3, 3, 3]
    assert not list(out.rglob("*.arabline-part"))
    assert_valid(out)


def test_pages_that_fail_or_kill_their_worker_are_listed_and_the_rest_go_on(tmp_path, faulty):
    folder, out = scans(tmp_path / "in", "1-crash.png", "2-raise.png", "3-exit.png", "4.png"), tmp_path / "out"
    result = run(folder, "-o", out)
    assert result.exit_code == 1
    for row in ("1-crash.png: its worker was killed", "2-raise.png: ZeroDivisionError: no luck",
                "3-exit.png: its worker died (exit status 7)"):
        assert row in result.output
    assert line_counts(out) == [3]
    assert_valid(out)


def test_a_hanging_page_is_given_up(tmp_path, faulty):
    result = run(scans(tmp_path / "in", "hang.png"), "-o", tmp_path / "out", "--timeout", 0.2)
    assert result.exit_code == 1
    assert "hang.png: timed out after 0.2 s" in result.output


def test_the_next_call_after_a_timeout_gets_a_fresh_worker():
    with local_pool(1) as pool:
        [(_, first)] = pool.map("os:getpid", [(None, ())])
        [(_, hung)] = replace(pool, timeout=0.1).map("time:sleep", [(None, (3600,))])
        [(_, second)] = pool.map("os:getpid", [(None, ())])
    assert hung.cause == "timed out after 0.1 s"
    assert first.value != second.value
    assert has_ended(first.value) and has_ended(second.value)


def test_a_worker_without_the_code_or_the_workspace_says_so(tmp_path):
    with local_pool(1) as pool:
        [(_, outcome)] = pool.map("no_such_module:work", [(None, ())])
    assert outcome.cause.startswith("its worker cannot load no_such_module")
    record = page.process(tmp_path / "not mounted", PageRecord("P_1", "p", "p"), Settings())
    assert "does not see" in record.cause
    assert not list(tmp_path.iterdir())


def test_another_network_counts_as_other_settings(monkeypatch):
    shipped = page._fingerprint.__wrapped__("{}", None)
    monkeypatch.setattr(page, "product", lambda: "that of other weights")
    assert page._fingerprint.__wrapped__("{}", None) != shipped


def test_pages_are_handed_out_only_as_workers_come_free():
    calls = iter(enumerate([(-1,)] * 3000))
    with local_pool(1) as pool:
        assert next(pool.map("builtins:abs", calls))[1].value == 1
    assert len(list(calls)) == 2999


def test_saving_the_mets_takes_a_fixed_share_of_a_run_however_long_it_gets(tmp_path, monkeypatch):
    """On a made-up clock, where a page takes a second and saving takes longer with each page done."""
    clock, saves, save = [0.0], [], Mets.save

    def slow_save(mets, pages):
        saves.append(sum(record.status == "done" for record in pages))
        clock[0] += 0.002 * saves[-1]
        save(mets, pages)

    monkeypatch.setattr(workspace, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    monkeypatch.setattr(Mets, "save", slow_save)
    target = Target(tmp_path / "mets.xml", scans=[ScanPage(tmp_path / f"{n}.png", f"{n}.png") for n in range(1500)])
    opened = workspace.Workspace(target, workspace.Wishes(), None)
    for record in opened.todo:
        clock[0] += 1
        opened.enter(replace(record, status="done", image=record.name, page_xml=f"{GROUP}/{GROUP}_{record.stem}.xml"))
    assert (tmp_path / "mets.xml").read_text().count(PAGE_TYPE) == saves[-1] > 1200, "listed before the run ends"
    assert clock[0] < 1.015 * 1500
    opened.close()


def test_a_mets_that_cannot_be_written_leaves_the_old_one(tmp_path, monkeypatch):
    Mets(tmp_path / "mets.xml").save([])
    before = (tmp_path / "mets.xml").read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        Mets(tmp_path / "mets.xml").save([PageRecord("P_1", "p", "p", source="/p", image="p.png")])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_the_ledger_keeps_the_last_state_of_a_page_and_refuses_a_newer_format(tmp_path):
    first, second = PageRecord("P_1", "ص\n.png", "p"), PageRecord("P_2", "q", "q", order=1, derived=("_a.png",))
    write_ledger(tmp_path, [second, first])
    append_record(tmp_path, replace(first, status="done"))
    assert read_ledger(tmp_path) == [replace(first, status="done"), second]
    (tmp_path / LEDGER).write_text('{"format": 2}\n')
    with pytest.raises(ValueError, match="has format 2"):
        read_ledger(tmp_path)
