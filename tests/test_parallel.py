from pathlib import Path

import numpy as np
import pytest
from support import DATA, cli, distance, mass_error, on_ranks, simulate

import ddsnes

EXACT = "-snes_balance_tol 1e-9"
FIXED = "-dt_adapt 0 -dt 0.01 -t_end 0.03"
CASES = [
    "-cells 401",
    "-cells 5 -dt 0.5",
    "-cells 67,45 -t_end 0.2 -observe 0,0,3,-1",
    "-model biofilm -cells 13,11,17 -t_end 0.2",
    "-model richards -cells 47,53 -t_end 0.2 -bc_top periodic",
    "-model richards -cells 50 -bc_left periodic -dt 1 -t_end 5",
    f"-model toy -cells 23,19 -t_end 0.1 -snes_type madaptive {EXACT}",
    f"-model richards -cells 90 -t_end 0.1 -snes_type mscheme {EXACT}",
    "-model toy -cells 21,19 -t_end 0.1 -snes_type newtonls",
    "-cells 21,19 -t_end 0.1 -pc_type bjacobi",
    "-model stefan -cells 50 -dt_adapt 0 -dt 1e6",
    f"-model stefan -cells 50 -dt_adapt 0 -dt 1e6 -snes_type madaptive {EXACT}",
    f"-model tabulated -phi_file {DATA}/phi_table.csv -cells 90 -t_end 0.2",
    f"-model {DATA}/two_materials.py -cells 40,20 -t_end 0.1",
    f"-model {DATA}/two_materials.py -cells 20,10 -t_end 0.02 -snes_type madaptive {EXACT}",
    f"-options_file_yaml {DATA}/trench.yaml -cells 20,25 {FIXED}",
    f"-model soil -cells 5,4,12 -region1_class sand -region1_z 0,50 -bc_top head:0 {FIXED}",
    "-model case.py -t_end 0.2",
]
WITH_FLUX = """
import numpy as np, ddsnes
problem = ddsnes.Problem(
    phi=lambda u: 0.01 * u**2, flux=lambda x, u: [u * (1 - u), -x[0] * u], domain=(0, 1),
    initial="initial.npy", boundary={"left": ddsnes.Periodic()}, cells=(14, 11), dt=0.1)
"""


def compare_with_one_rank():
    from ddsnes.petsc import MPI

    for line in CASES:
        shared, alone = simulate(line), simulate(line, MPI.COMM_SELF)
        assert distance(shared["u", -1], alone["u", -1]) < 1e-7, line
        assert mass_error(shared) < 1e-7, line
        assert shared["steps/iterations"].mean() < 1.3 * alone["steps/iterations"].mean() + 2, line
        for name in ("steps/mass", "steps/inflow_top", "observations/u"):
            if name in alone:
                np.testing.assert_allclose(shared[name], alone[name], rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("ranks", [2, 3])
def test_ranks_agree(ranks):
    Path("case.py").write_text(WITH_FLUX)
    np.save("initial.npy", np.random.default_rng(0).uniform(0, 1, (11, 14)))
    on_ranks(ranks, compare_with_one_rank)


def split_the_world():
    from ddsnes.petsc import MPI

    colour = MPI.COMM_WORLD.rank // 2
    problem = ddsnes.Problem(
        phi=lambda u: u**2, domain=(0, 1), initial=0, boundary={"left": ddsnes.Flux(1 + colour)}
    )
    comm = MPI.COMM_WORLD.Split(colour)
    for _ in range(1 + colour):
        result = ddsnes.solve(problem, comm=comm, cells=(20, 20), dt=0.1, t_end=0.2)
        assert result["u", -1].mean() == pytest.approx(0.2 * (1 + colour))


def test_sub_communicators_solve_different_problems():
    on_ranks(3, split_the_world)


FAILING = """
import ddsnes
from mpi4py import MPI

def mine(value, when=True):
    if MPI.COMM_WORLD.rank == 1 and when:
        raise ZeroDivisionError("only on rank 1")
    return value

problem = ddsnes.Problem(**dict(
    phi=lambda u: u**2, domain=(0, 1), initial=lambda x: x[0], cells=40, dt=0.1, t_end=1) | {})
"""


@pytest.mark.parametrize(
    ("change", "scheme"),
    [
        ("phi=lambda u: mine(u)", "nested"),
        ("initial=lambda x: mine(1.0)", "nested"),
        ("source=lambda x, t, u: mine(u, t > 0.25)", "nested"),
        ("source=lambda x, t, u: mine(u, t > 0.25)", "newtonls"),
        ("flux=lambda x, u: mine(u)", "madaptive"),
        ("boundary={'right': ddsnes.Dirichlet(lambda x, t: mine(t, t > 0.25))}", "nested"),
        ("exact=lambda x, t: mine(1.0)", "nested"),
    ],
)
def test_error_on_one_rank_ends_the_job_with_the_users_traceback(change, scheme):
    Path("case.py").write_text(FAILING.format(f"dict({change})"))
    done = cli(f"-model case.py -snes_type {scheme} -output run.h5", ranks=2, status=2, timeout=60)
    assert done.stderr.count("ZeroDivisionError: only on rank 1") == 1
    assert 'case.py", line 7, in mine' in done.stderr
    if "0.25" in change:
        assert ddsnes.Result("run.h5").t[-1] == pytest.approx(0.2)
