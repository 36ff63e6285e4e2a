"""The multigrid's coarser levels where the cells' widths vary.

A thin cell is strongly coupled across its thinness, and which axis that is changes from place to
place. Incomplete LU smooths along a line of strong couplings, so in 2D all cells may merge. In 3D
strong couplings also form planes, across which cells must wait until the thin ones have grown.
So they must on several ranks, whose borders cut the lines.
"""

import numpy as np

from ..fv.grid import Grid

GRADED = 3  # a ratio of widths: up to it, a sweep from cell to cell still smooths
# Cells wait that are so much wider than the thinnest: in 3D, and on several ranks.
PATIENCE, SHARED_PATIENCE = 16, 4


def is_graded(grid: Grid) -> bool:
    return any(widths.max() > GRADED * widths.min() for widths in map(np.diff, grid.marks))


def thinned(grid: Grid) -> Grid | None:
    """The next level, if any cells can merge."""
    scales = grid.spacing / np.sqrt(grid.stiffness)
    widths = [np.diff(marks) * scale for marks, scale in zip(grid.marks, scales, strict=True)]
    widest = max(each.max() for each in widths)
    patience = SHARED_PATIENCE if grid.comm.size > 1 else PATIENCE if grid.dim > 2 else np.inf
    limit = patience * min(each.min() for each in widths)
    while (coarser := grid.merged([each <= limit for each in widths])).cells == grid.cells:
        if limit >= widest:
            return None
        limit *= 2
    return coarser
