"""Checkpoints of any content, and results in memory of any size."""

import numpy as np
import pytest
from support import on_ranks, points

import ddsnes


def test_restore_gives_the_arrays_of_the_last_commit_and_no_others():
    from ddsnes.fv.grid import Grid
    from ddsnes.io.store import Store
    from ddsnes.petsc import MPI
    from ddsnes.stepping.archive import Archive

    problem = ddsnes.Problem(phi=lambda u: u, domain=(0, 1), initial=1.0)
    ddsnes.solve(problem, cells=8, dt=1, t_end=1, output="run.h5")
    grid = Grid.finest(MPI.COMM_WORLD, np.array([[0.0, 1.0]]), [8], [False])
    archive, x = Archive(grid, "run.h5", lambda: Store.resume("run.h5")), grid.points()[0]
    archive.restore()
    for names in (["a", "a1"], ["b_2"], ["a1"]):
        archive.commit("running", {}, {"t": 1}, {name: len(name) * x for name in names})
        arrays = archive.restore()[1]
        assert list(arrays) == names
        np.testing.assert_array_equal(arrays[names[-1]], len(names[-1]) * x)
    archive.close()


def solve_in_memory(cells, steps):
    """Nothing moves, so the steps cost little."""
    problem = ddsnes.Problem(
        phi=lambda u: u, domain=(0, 1), diffusion=0.0, initial=lambda x: 1 + x[0] + 2 * x[1]
    )
    result = ddsnes.solve(problem, cells=cells, dt=1, t_end=steps, output_every=1)
    assert len(result.t) == steps + 1
    np.testing.assert_allclose(result["u", -1], problem.initial(points(result)), rtol=1e-6)


@pytest.mark.slow
def test_result_in_memory_may_pass_two_gib():
    cells, steps = [1024, 1024], 86
    assert 3 * 8 * np.prod(cells) * steps > 2**31
    on_ranks(2, solve_in_memory, cells, steps)
