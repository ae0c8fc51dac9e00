"""Connected pieces."""
import cv2
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ocrd_arabline.imaging.components import components


@given(st.integers(1, 40), st.integers(1, 40), st.sampled_from([0, 0.1, 0.4, 0.7, 1]), st.integers(0, 99))
def test_pieces_measure_the_same_as_in_opencv(height, width, share, seed):
    ink = np.random.default_rng(seed).random((height, width)) < share
    _, labels, stats, centroids = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    pieces = components(ink)
    assert np.array_equal(pieces.labels, labels)
    assert np.array_equal(np.column_stack([pieces.boxes, pieces.areas]), stats[1:])
    assert np.allclose(pieces.centroids, centroids[1:])
