from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF

from clair_engine.figures.regions import place_names, regions_of


def blobs(seed, count):
    random = np.random.default_rng(seed)
    groups = np.repeat(np.arange(count), random.integers(1, 300, count))
    centres = random.uniform(40, 560, (count, 2))
    names = [f"subject {group}, and a longer phrase" for group in range(count)]
    positions = centres[groups] + random.normal(0, 12, (len(groups), 2))
    return centres, regions_of(positions, groups, names, ["#1f78c1"] * count)


@pytest.mark.parametrize("seed", range(4))
def test_names_stay_inside_and_never_overlap(qapp, seed):
    _, regions = blobs(seed, 80)
    taken = QRectF(0, 0, 100, 100)
    names = list(place_names(regions, lambda places: places, 600, 600, taken=[taken]))
    assert 15 < len(names) < 80
    assert all(QRectF(0, 0, 600, 600).contains(name.box) for name in names)
    assert not any(a.intersects(b) for a, b in combinations([taken, *(name.box for name in names)], 2))


def test_the_largest_name_stands_on_its_region(qapp):
    centres, regions = blobs(0, 30)
    first = next(place_names(regions, lambda places: places, 600, 600))
    assert first.region.size == max(region.size for region in regions)
    assert first.box.contains(QPointF(*centres[first.region.group]))
