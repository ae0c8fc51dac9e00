"""A result is current only for the code and the weights that made it."""
from ocrd_arabline import fingerprint


def test_all_shipped_weights_count():
    assert {path.parent.name for path in fingerprint.weight_files()} >= {"binarize", "weights"}


def test_it_changes_with_any_weights_and_with_the_version(tmp_path, monkeypatch):
    def of(name, ink):
        (tmp_path / name / "binarize").mkdir(parents=True)
        (tmp_path / name / "binarize" / "judge.npz").write_bytes(ink)
        return fingerprint.product(tmp_path / name)

    assert of("here", b"old") == of("there", b"old") != of("retrained", b"new")
    monkeypatch.setattr(fingerprint, "version", lambda: "9.9.9")
    assert of("later", b"old") != fingerprint.product(tmp_path / "here")
