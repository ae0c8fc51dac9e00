"""Whatever is done in whichever order, no typed line is lost, doubled or put on another leaf.

ARABLINE_SEQUENCES sets the number of random sequences, for a longer search.
"""
import os
import random
import shutil
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import pytest
from ocrd_models.ocrd_page_generateds import TextEquivType

from ocrd_arabline.page.read import read_page
from ocrd_arabline.workspace import editing
from ocrd_arabline.workspace.current import is_edited
from ocrd_arabline.workspace.listing import list_pages
from tests.workspace.quick import arabline, leaf, pages, type_in


class Killed(BaseException):
    pass


@contextmanager
def killed_after(changes):
    """From the given change to the disk on, none takes place any more, not even those that tidy up."""
    left = [changes]

    def failing(original, is_change=lambda *_, **__: True):
        def attempt(path, *arguments, **options):
            if is_change(*arguments, **options):
                left[0] -= 1
                if left[0] < 0:
                    raise Killed
            return original(path, *arguments, **options)

        return attempt

    with pytest.MonkeyPatch.context() as patch, suppress(Killed):
        for name in ("replace", "rename", "unlink"):
            patch.setattr(Path, name, failing(getattr(Path, name)))
        patch.setattr(Path, "open", failing(Path.open, lambda mode="r", *_, **__: "r" not in mode))
        yield


class Project:
    """Scans and their workspace, with the truth about them. Each leaf is typed on once at most."""

    def __init__(self, root, seed):
        self.root, self.folder, self.rng = root, root / "project", random.Random(seed)
        self.numbers = count(100 * seed)
        self.leaf_of, self.typed, self.removed, self.exports = {}, set(), [], []
        self.scans.mkdir(parents=True)
        for _ in range(3):
            self.insert()
        self.run(kill=False)

    @property
    def scans(self):
        return self.folder / "scans"

    @property
    def book(self):
        return self.folder / "book"

    def files(self):
        return sorted(self.scans.iterdir())

    def single_files(self):
        """Those without an identical one."""
        leaves = [self.leaf_of[path.read_bytes()] for path in self.files()]
        return [path for path, number in zip(self.files(), leaves, strict=True) if leaves.count(number) == 1]

    def image(self, number, scale=1):
        self.leaf_of[leaf(number, scale)] = number
        return leaf(number, scale)

    def maybe_killed(self, kill=None):
        return killed_after(self.rng.randrange(40) if (self.rng.random() < 0.5 if kill is None else kill) else 10**9)

    def renumber(self, paths):
        moved = [path.rename(path.with_name(f"moving-{path.name}")) for path in paths]
        for number, path in enumerate(moved, 1):
            path.rename(path.with_name(f"{number:02}.png"))

    def insert(self, content=None):
        paths = self.files()
        (self.scans / "new.png").write_bytes(content or self.image(next(self.numbers)))
        paths.insert(self.rng.randint(0, len(paths)), self.scans / "new.png")
        self.renumber(paths)

    def twin(self):
        self.insert(self.rng.choice(self.files()).read_bytes())

    def rename(self):
        self.renumber(self.rng.sample(self.files(), len(self.files())))

    def rescan(self):
        """What is set aside comes back only with the very same scan, so that stays."""
        paths = [path for path in self.single_files()
                 if f"typed on {self.leaf_of[path.read_bytes()]}" not in self.set_aside()]
        for path in self.rng.sample(paths, min(1, len(paths))):
            path.write_bytes(self.image(self.leaf_of[path.read_bytes()], self.rng.choice([1, 2])))
            self.run(kill=True)
            self.run(kill=False)

    def swap(self):
        """A leaf gives way to another, which may be one that gave way before."""
        for path in self.rng.sample(self.single_files(), min(1, len(self.single_files()))):
            old = path.read_bytes()
            path.write_bytes(self.removed.pop() if self.removed else self.image(next(self.numbers)))
            self.removed.append(old)

    def copy(self):
        self.folder = shutil.copytree(self.folder, self.root / f"copy{next(self.numbers)}",
                                      copy_function=self.rng.choice([shutil.copy, shutil.copy2]))

    def run(self, kill=None):
        options = self.rng.choice([[], [], ["--ocr", "any"], ["--ocr", "any"], ["--overwrite"]])
        with self.maybe_killed(kill):
            arabline("run", self.scans, "-o", self.book, *options)
            found = pages(self.book)
            assert list(found) == [path.name for path in self.files()]
            for path in self.files():
                assert (self.book / found[path.name].image).read_bytes() == path.read_bytes()
                assert f"typed on {self.leaf_of[path.read_bytes()]}" not in self.set_aside()

    def export(self):
        self.exports.append(self.root / f"export{next(self.numbers)}")
        arabline("export", self.book, "--format", "page", "-o", self.exports[-1], status=None)

    def type_on(self, number, action):
        """What was typed counts from the moment that it shows, even if the command was then killed."""
        if number not in self.typed:
            action(f"typed on {number}")
            if f"typed on {number}" in [line.text for page in pages(self.book).values() for line in page.lines]:
                self.typed.add(number)

    def bring_back(self):
        """From any export, however old. Half of the tools keep the document's ID."""
        if not self.exports:
            self.export()
        files = sorted(self.rng.choice(self.exports).glob("*.xml"))

        def action(text):
            type_in(path, text, self.rng.randrange(3))
            if self.rng.random() < 0.5:
                path.write_text(path.read_text().replace(' pcGtsId="', ' pcGtsId="x" comments="'))
            with self.maybe_killed():
                arabline("import", self.book, path, status=None)

        for path in self.rng.sample(files, min(1, len(files))):
            self.type_on(self.leaf_of[path.with_suffix(".png").read_bytes()], action)

    def edit(self):
        """In a result where it lies, or as `arabline review` does."""
        mets = self.book / "mets.xml"
        records = [record for record in list_pages(mets, None)[1] if record.status == "done"
                   and (self.book / record.page_xml).exists() and not is_edited(self.book, record, record.page_xml)]

        def save(text):
            opened = editing.open_page(mets, record.page_id)
            line = opened.pcgts.Page.TextRegion[0].TextLine[0]
            line.TextEquiv = [TextEquivType(Unicode=text)]
            with self.maybe_killed():
                editing.save_page(mets, record.page_id, opened.pcgts, opened.version)

        for record in self.rng.sample(records, min(1, len(records))):
            action = self.rng.choice([save, lambda text, record=record: type_in(self.book / record.page_xml, text)])
            self.type_on(self.leaf_of[(self.book / record.image).read_bytes()], action)

    def set_aside(self):
        return [line.text for path in self.book.glob("set-aside/*/*.xml") for line in read_page(path).lines]

    def check(self):
        found = [(line.text, self.leaf_of[(self.book / page.image).read_bytes()])
                 for page in pages(self.book).values() for line in page.lines if (line.text or "").startswith("typed")]
        assert all(text == f"typed on {number}" for text, number in found), "on another leaf"
        assert len(set(found)) == len(found), "doubled"
        assert {f"typed on {number}" for number in self.typed} <= {*dict(found), *self.set_aside()}, "lost"


STEPS = ["run"] * 5 + ["bring_back"] * 3 + ["edit", "export", "rename", "insert", "twin", "copy", "rescan", "swap"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("ARABLINE_SEQUENCES", 5))))
def test_no_typed_line_is_lost_doubled_or_put_on_another_leaf(tmp_path, stand_ins, seed):
    project = Project(tmp_path, seed)
    for step in ["bring_back", "edit", *project.rng.choices(STEPS, k=16)]:
        print(step)
        getattr(project, step)()
        project.check()
    project.run(kill=False)
    project.check()
    assert project.typed
