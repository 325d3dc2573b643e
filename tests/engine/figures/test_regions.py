import numpy as np
import pytest

from clair_engine.figures.camera import Camera, overlaps
from clair_engine.figures.metrics import width_of
from clair_engine.figures.regions import place_names, regions_of

CAMERA = Camera(300, 300, 1, 1, 600, 600)


def blobs(seed, count):
    random = np.random.default_rng(seed)
    groups = np.repeat(np.arange(count), random.integers(1, 300, count))
    centres = random.uniform(40, 560, (count, 2))
    names = [f"subject {group}, and a longer phrase" for group in range(count)]
    positions = centres[groups] + random.normal(0, 12, (len(groups), 2))
    return centres, regions_of(positions, groups, names, ["#1f78c1"] * count)


@pytest.mark.parametrize("seed", range(4))
def test_names_stay_inside_and_never_overlap(seed):
    taken = np.array([0, 0, 100, 100])
    boxes = np.array(
        [taken, *(it.box for it in place_names(blobs(seed, 80)[1], CAMERA, width_of, taken=[taken]))]
    )
    assert 15 < len(boxes) < 80 and CAMERA.holds(boxes).all()
    assert overlaps(boxes, boxes).sum() == len(boxes)


def test_the_largest_name_stands_on_its_region():
    centres, regions = blobs(0, 30)
    first = next(place_names(regions, CAMERA, width_of))
    assert first.region.size == max(region.size for region in regions)
    assert overlaps(np.tile(CAMERA.to_screen(centres[[first.region.group]]), 2), first.box[None]).all()
