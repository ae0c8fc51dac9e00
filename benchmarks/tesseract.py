"""Measure Tesseract's character error rate on the straight lines of SCANS, each with its text as STEM.txt."""
import subprocess
from collections.abc import Sequence
from pathlib import Path

import click
import numpy as np

import samples
from ocrd_arabline.geometry.records import Image
from ocrd_arabline.imaging.gray import to_gray
from ocrd_arabline.imaging.images import Scan, encode_png, read_image
from ocrd_arabline.processors.chain import process_page

from .methods import reading


def bent(gray: Image) -> Image:
    """The page as in a photo of an open book: wavy, and curling into the gutter."""
    return samples.Page(gray, np.zeros_like(gray), np.zeros(gray.shape, bool), ()).bent(0.012, 0.16).image


def read_page(page: bytes, model: str) -> str:
    """What Tesseract's own command reads from the image file of a whole page."""
    return subprocess.run(["tesseract", "-", "-", "-l", model], input=page, capture_output=True,
                          check=True).stdout.decode()


@click.command(help=__doc__)
@click.argument("scans", nargs=-1, required=True, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--bend", is_flag=True, help="Bend each page first.")
@click.option("--alone", is_flag=True, help="Give Tesseract the whole pages instead.")
@click.option("--stretch", type=click.FloatRange(1, 2), help="The dewarping's auto_stretch.")
@click.option("--model", default="ara", show_default=True)
def main(scans: Sequence[Path], bend: bool, alone: bool, stretch: float | None, model: str) -> None:
    pairs = []
    for path in (path for path in scans if path.suffix != ".txt"):
        scan = read_image(path)
        image = bent(to_gray(scan.image)) if bend else scan.image
        if alone:
            text = read_page(encode_png(image, scan.dpi) if bend else path.read_bytes(), model)
        else:
            result = process_page(path.name, {"dewarp": {"auto_stretch": stretch} if stretch else {}}, scan=Scan(image))
            text = reading.read([made.pixels for made in result.images if made.element.comments == "dewarped"], model)
        pairs.append((reading.true_text(path), text))
        click.echo(f"{path.stem:30}{reading.error_rate(pairs[-1:]) or 0:8.2f}")
    click.echo(f"{'all':30}{reading.error_rate(pairs) or 0:8.2f}")


if __name__ == "__main__":
    main()
