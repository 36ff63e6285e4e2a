"""The covered share of cells and faces, against areas and volumes in closed form."""

import numpy as np
import pytest

from ddsnes.place import Extent
from ddsnes.shares import shares


def covered(wheres, edges, power=0):
    edges = [np.array(line, dtype=float) for line in edges]
    return shares(wheres, "where", edges, [max(len(line) - 1, 1) for line in edges], power)


def measure(share, edges, power=0):
    for axis, line in enumerate(edges):
        exponent = 1 + power * (axis == 0)
        share = share @ (np.diff(np.power(line, exponent)) / exponent if len(line) > 1 else [1])
    return share


@pytest.mark.parametrize("power", [0, 1, 2])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_boxes_are_exact_in_either_form_and_later_ones_cover_earlier_ones(dim, power):
    random = np.random.default_rng(dim)
    edges = [np.r_[0, np.sort(random.random(6 + a)), 1] for a in range(dim)]
    limits = np.sort(random.random((2, dim, 2)) / 2 + [0, 0.5])
    first, second = (Extent(dict(zip("xyz", box, strict=False))) for box in limits)
    both = np.c_[limits[..., 0].max(axis=0), limits[..., 1].min(axis=0)]
    sizes = [measure(np.ones((1,) * dim), box, power) for box in (*limits, both, [(0, 1)] * dim)]
    exact = [sizes[3] - sizes[0] - sizes[1] + sizes[2], sizes[0] - sizes[2], sizes[1]]
    for wheres in ([None, first, second], [None, lambda x: first(x), second]):
        found = covered(wheres, edges, power)
        assert measure(found, edges, power) == pytest.approx(exact, rel=1e-9)
        assert found.sum(axis=0) == pytest.approx(1)


@pytest.mark.parametrize("cells", [3, 100, 700])
def test_a_strip_far_narrower_than_a_cell(cells):
    edges, width = [np.linspace(0, 1, cells + 1)] * 2, 0.05 / cells
    found = covered([lambda x: (x[1] > 0.3137) & (x[1] < 0.3137 + width)], edges)
    assert measure(found[0], edges) == pytest.approx(width, rel=1e-8)


@pytest.mark.parametrize(("cells", "radius"), [(4, 0.02), (10, 0.3), (600, 0.3)])
def test_a_disc_on_a_side(cells, radius):
    edges = [np.linspace(0, 1, cells + 1), [2.0], np.linspace(0, 1, cells + 1)]
    found = covered([lambda x: np.hypot(x[0] - 0.43, x[2] - 0.5) < radius * x[1] / 2], edges)
    assert measure(found[0], edges) == pytest.approx(np.pi * radius**2, rel=1e-3)


def test_a_torus():
    edges = [np.linspace(0, 1, 8)] * 2
    found = covered([lambda x: np.hypot(x[0] - 0.4, x[1] - 0.5) < 0.3], edges, power=1)
    assert measure(found[0], edges, 1) == pytest.approx(0.4 * np.pi * 0.09, rel=1e-4)


def test_a_ball():
    edges = [np.linspace(0, 1, 12)] * 3
    found = covered([lambda x: ((x - 0.47) ** 2).sum(axis=0) < 0.09], edges)
    assert measure(found[0], edges) == pytest.approx(4 / 3 * np.pi * 0.027, rel=1e-3)


def test_borders_on_edges_leave_whole_cells():
    edges = [np.linspace(0, 1, 11), np.linspace(0, 3, 11)]
    for where in (lambda x: (x[0] < 0.3) & (x[1] >= 2.1), Extent({"x": (0, 0.3), "y": (2.1, 9)})):
        assert np.array_equal(
            covered([where], edges)[0], np.outer(edges[1][1:] > 2.2, edges[0][1:] < 0.35)
        )


@pytest.mark.parametrize(
    "where",
    [
        lambda x: x[0] == 2.5,
        lambda x: abs(x[0] - 2.5) < 1e-9,
        lambda x: np.isclose(x[0], 2.5),
        lambda x: np.arange(4) == 2,
    ],
)
def test_a_cell_may_be_named_by_its_centre_or_its_index(where):
    assert covered([None, where], [range(5)]).tolist() == [[1, 1, 0, 1], [0, 0, 1, 0]]
