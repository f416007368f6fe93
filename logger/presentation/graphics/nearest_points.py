"""Each point's nearest others, without comparing all points with all."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

_POINTS_OF_A_TILE = 50


def nearest_points(places: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """From rows of x and y, rows of `count` indices. Of equally near points, the first are taken.

    `count` must be below the number of points, and below 20.
    """
    found = np.empty((len(places), count), np.intp)
    for tile in _tiles(places):
        # No point has to look further than for its neighbours within its own tile.
        reach = np.sort(_distances(places, tile, tile))[:, count - 1].max() * 1.001
        low, high = places[tile].min(axis=0) - reach, places[tile].max(axis=0) + reach
        around = np.flatnonzero(((places >= low) & (places <= high)).all(axis=1))
        found[tile] = around[np.argsort(_distances(places, tile, around), kind="stable")[:, :count]]
    return found


def _tiles(places: NDArray[np.float64]) -> Iterator[NDArray[np.intp]]:
    parts = max(math.isqrt(len(places) // _POINTS_OF_A_TILE), 1)
    for strip in np.array_split(np.argsort(places[:, 0]), parts):
        yield from np.array_split(strip[np.argsort(places[strip, 1])], parts)


def _distances(
    places: NDArray[np.float64], these: NDArray[np.intp], those: NDArray[np.intp]
) -> NDArray[np.float64]:
    """A row for each of `these`. A point is infinitely far from itself."""
    x, y = places.T
    distances: NDArray[np.float64] = np.hypot(x[these, None] - x[those], y[these, None] - y[those])
    distances[these[:, None] == those] = np.inf
    return distances
