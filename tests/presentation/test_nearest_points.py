import numpy as np
import pytest

from logger.presentation.graphics.nearest_points import nearest_points

RANDOM = np.random.default_rng(1)
SITES = {
    "a few": RANDOM.uniform(0, 10, (7, 2)),
    "scattered": RANDOM.uniform(0, 100, (900, 2)),
    "a grid": np.array([(2.0 * (n % 40), 2.0 * (n // 40)) for n in range(800)]) + 5_900_000,
    "a quay wall": np.array([(0.0, 1.5 * n) for n in range(500)]),
    "groups far apart": np.concatenate([RANDOM.normal(500 * n, 3, (9, 2)) for n in range(60)]),
    "all at one place": np.zeros((250, 2)),
}


@pytest.mark.parametrize("site", SITES)
def test_it_finds_what_comparing_all_with_all_finds(site):
    places = SITES[site]
    for index, near in enumerate(nearest_points(places, 6)):
        distances = np.hypot(*(places - places[index]).T)
        others = [other for other in np.argsort(distances, kind="stable")[:7] if other != index]
        assert list(near) == others[:6]
