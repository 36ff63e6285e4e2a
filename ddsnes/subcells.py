"""Divides cells or faces into parts, to measure the share that each of several owners has."""

from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Array

# Gives, for points x, the index of the last `where` that covers each, or -1.
Owner = Callable[[Array], Array]

SAMPLES = 2**18  # in the whole grid, but at least one to a cell
LINE_SAMPLES = 2**15  # along an axis, in the search for straight borders
CUT_SAMPLES = 64  # more in each part of a cell that a curved border may cross
SLIVER = 1e-9  # of a cell: a border this close to its edge lies on it
HALVINGS = 40


def exact_shares(
    owner: Owner, count: int, edges: list[Array], borders: list[Array], power: int = 0
) -> Array:
    """The share of each of `count` owners in each cell, shaped (count, [z,] [y,] x).

    `edges` are the cells' edges along each axis; for faces, one axis has a single one. Owners
    change only at the `borders` along each axis. The first axis has the weight x^power.
    """
    parts = [_split(*pair) for pair in zip(edges, borders, strict=True)]
    found = owner(centres(parts))
    return np.array([_gather(found == index, parts, edges, power) for index in range(count)])


def sampled_shares(
    owner: Owner, count: int, edges: list[Array], borders: list[Array], cells: Array, power: int = 0
) -> Array:
    """The same for owners of any shape, on a rank's part of a grid with that many `cells`.

    Borders across an axis are found by bisection, and are exact. Curved ones are sampled.
    """
    free = [a for a, line in enumerate(edges) if line.size > 1]
    if not free:
        return exact_shares(owner, count, edges, borders, power)
    each = int(min(SAMPLES / np.prod(cells[free]), LINE_SAMPLES) ** (1 / len(free)))
    fine = [_subdivide(line, each) for line in edges]
    parts = list(fine)
    for a in free:
        across = [line if line.size == 1 else np.linspace(line[0], line[-1], 4) for line in edges]
        across[a] = _subdivide(edges[a], LINE_SAMPLES // cells[a])
        straight = [_straight_borders(owner, lines, a) for lines in (fine, across)]
        parts[a] = np.union1d(fine[a], _split(edges[a], np.concatenate([borders[a], *straight])))
    found = owner(centres(parts))
    cut = np.zeros(found.shape, bool)
    for a in free if len(free) > 1 else ():
        differs, marks = np.diff(found, axis=-1 - a) != 0, np.moveaxis(cut, -1 - a, 0)
        marks[1:] |= np.moveaxis(differs, -1 - a, 0)
        marks[:-1] |= np.moveaxis(differs, -1 - a, 0)
    shares = []
    for index, within in enumerate(_within(owner, count, parts, np.nonzero(cut)[::-1], power)):
        covered = (found == index).astype(float)
        covered[cut] = within
        shares.append(_gather(covered, parts, edges, power))
    return np.array(shares)


def centres(edges: Sequence[Array]) -> Array:
    """Of the cells, as the x that a user's function gets."""
    return np.array(np.meshgrid(*map(_middles, edges[::-1]), indexing="ij")[::-1])


def _middles(edges: Array) -> Array:
    return edges if edges.size == 1 else (edges[:-1] + edges[1:]) / 2


def _split(edges: Array, borders: Array) -> Array:
    """The edges, with the borders that lie within cells."""
    borders = borders[(edges[0] < borders) & (borders < edges[-1])]
    above = np.searchsorted(edges, borders)
    place = (borders - edges[above - 1]) / (edges[above] - edges[above - 1])
    return np.union1d(edges, borders[np.abs(place - 0.5) < 0.5 - SLIVER])


def _subdivide(edges: Array, parts: int) -> Array:
    """An odd number of parts to a cell, so that one has its centre, and a thin one at each end."""
    if edges.size == 1:
        return edges
    widths, parts = np.diff(edges), parts | 1
    inner = edges[:-1, None] + widths[:, None] * np.arange(parts) / parts
    return np.union1d(inner, edges[[0, -1, -1]] + widths[[0, -1, -1]] * [1e-6, -1e-6, 0])


def _straight_borders(owner: Owner, edges: list[Array], axis: int) -> Array:
    """Where the owner changes along an axis, in a place that the other coordinates do not move."""
    lines, found = [*map(_middles, edges)], owner(centres(edges))
    index = np.nonzero(np.diff(found, axis=-1 - axis))[::-1]
    if not index[0].size:
        return np.zeros(0)
    x = np.array([line[i] for line, i in zip(lines, index, strict=True)])
    sides = border_between(owner, x, axis, lines[axis][index[axis] + 1])
    for a, line in enumerate(edges):
        if line.size > 1:
            x[a] += np.diff(line)[index[a]] / (3 + a)
    below, above = (_owner_at(owner, x, axis, side) == found[index[::-1]] for side in sides)
    return np.unique(sides[1][below & ~above])


def border_between(owner: Owner, x: Array, axis: int, high: Array) -> tuple[Array, Array]:
    """Positions just below and above a border, on the way along an axis from x up to `high`."""
    low, first = x[axis].copy(), owner(x)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        below = _owner_at(owner, x, axis, middle) == first
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return low, high


def _owner_at(owner: Owner, x: Array, axis: int, position: Array) -> Array:
    moved = x.copy()
    moved[axis] = position
    return owner(moved)


def _within(
    owner: Owner, count: int, edges: list[Array], index: Sequence[Array], power: int
) -> Array:
    """Each owner's share in some cells, from a lattice of points of which no two are in line."""
    shares, total = np.zeros((count, index[0].size)), np.zeros(index[0].size)
    low = np.array([line[i] for line, i in zip(edges, index, strict=True)])
    high = np.array([line[i + (line.size > 1)] for line, i in zip(edges, index, strict=True)])
    strides = np.array([[1], [19], [27]])[: len(edges)]  # prime to CUT_SAMPLES
    for k in range(CUT_SAMPLES if total.size else 0):
        x = low + (high - low) * (k * strides % CUT_SAMPLES + 0.5) / CUT_SAMPLES
        weight = x[0] ** power if edges[0].size > 1 else 1
        shares += (owner(x) == np.arange(count)[:, None]) * weight
        total += weight
    return shares / total


def _gather(covered: Array, parts: list[Array], edges: list[Array], power: int) -> Array:
    """The mean in each cell of a value on its parts."""
    for a, (part, line) in enumerate(zip(parts, edges, strict=True)):
        if line.size > 1:
            starts = np.searchsorted(part, line[:-1])
            sizes = np.diff(part ** (1 + power * (a == 0))).reshape((-1,) + (1,) * a)
            covered = np.add.reduceat(covered * sizes, starts, axis=-1 - a)
            covered /= np.add.reduceat(sizes, starts)
    return np.where(np.abs(covered - 0.5) < 0.5 - SLIVER, covered, np.round(covered))
