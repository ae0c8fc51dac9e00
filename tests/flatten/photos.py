"""Rendered pages as a camera sees them: bent about upright lines, and from an angle."""
from dataclasses import replace

import cv2
import numpy as np

from ocrd_arabline.flatten.mesh import invert
from ocrd_arabline.geometry import polygons
from ocrd_arabline.geometry.records import Page, Region

DESK = (60, 45, 35)
ALEF = 0.68
"""In font sizes."""


def photographed(page, curl=0.0, pitch=0.0, yaw=0.0, roll=0.0, spread=False):
    """The sample in a photograph, and the outline of its leaf there.

    `curl` is the angle at which the paper dips into the gutter, at its right edge or in the middle of a `spread`.
    """
    height, width = page.owners.shape
    middle, distance = np.array([width, height]) / 2, 1.3 * max(width, height)
    along = np.linspace(-2 * width, 2 * width, 2001)
    gutter = 0 if spread else width / 2
    slope = np.radians(curl) * np.exp(-np.abs(along - gutter) / (width / (10 if spread else 5)))
    slope *= np.where(along > gutter, -1, 1) if spread else 1
    x, z = (np.cumsum(part) * (along[1] - along[0]) for part in (np.cos(slope), np.sin(slope)))
    turn = cv2.Rodrigues(np.radians([pitch, yaw, roll]).astype(float))[0]
    size = np.round(2.5 * middle).astype(int)

    def seen(points):
        across, down = points.T
        space = np.column_stack([np.interp(across, along, x - x[1000]), down, np.interp(across, along, z - z[1000])])
        space = space @ turn.T
        return space[:, :2] * distance / (distance + space[:, 2:]) + size / 2

    coarse = np.stack(np.meshgrid(*(np.arange(side // 4) * 4 + 1.5 for side in size)), -1)
    places = (invert(seen, coarse.reshape(-1, 2)) + middle).reshape(coarse.shape).astype(np.float32)
    places = cv2.resize(places, None, fx=4, fy=4)
    photo = page._warped(lambda array, how, fill: cv2.remap(array, places, None, how, borderValue=fill),
                         lambda points: seen(points - middle), DESK)
    edge = np.linspace(0, 1, 20)[:, None] * (width, 0)
    return replace(photo, orientation=-roll), seen(np.vstack([edge, edge[::-1] + (0, height)]) - middle)


def record_of(page, leaf=None, **more):
    """The sample's truth as a record."""
    blocks = {}
    for true, line in zip(page.lines, page.records(), strict=True):
        blocks.setdefault((true.region, true.kind), []).append(line)
    regions = tuple(Region(polygons.hull([line.polygon for line in lines]), tuple(lines), kind)
                    for (_, kind), lines in blocks.items())
    border = None if leaf is None else polygons.rectangle(*leaf.min(0), *leaf.max(0))
    return Page(page.owners.shape[::-1], regions, border, page.orientation, **more)


def crookedness(flat, page):
    """In alefs: how far the points of the true baselines are from level, and their ends from upright margins."""
    alef = ALEF * page.lines[0].size * flat.zoom
    rows = [flat.to_flat(line.baseline) / alef for line in page.lines]
    regions = np.array([line.region for line in page.lines])
    ends = np.array([row[[0, -1], 0] for row in rows])
    return (np.concatenate([np.abs(row[:, 1] - row[:, 1].mean()) for row in rows]),
            np.concatenate([np.abs(ends[regions == n] - ends[regions == n].mean(0)).ravel() for n in set(regions)]))
