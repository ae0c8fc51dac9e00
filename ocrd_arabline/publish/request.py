"""What a user asks of an export."""
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Request:
    """One workspace in one format. The fields after `output` are the options of `arabline export`."""

    mets: Path
    form: str
    output: Path
    """The file, for a format that makes one; else the folder."""
    group: str | None = None
    overwrite: bool = False
    main: bool = False
    flow: bool = False
    segmonto: bool = False
    tones: str | None = None
    """`colour`, `gray` or `bilevel`; None is `colour`."""
    clean: bool = False
    pdfa: bool = False
    title: str | None = None
    author: str | None = None
    rights: str | None = None
    metadata: Path | None = None
    base_url: str | None = None
