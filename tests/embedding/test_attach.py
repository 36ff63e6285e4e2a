"""The schemes on a user's own SNES and matrices."""

import gc
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse
from support import distance, execute, on_ranks

import ddsnes
from ddsnes.petsc import MPI, PETSc, options_in_force

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
KINDS = ["madaptive", "mscheme", "lscheme", "newtonls"]
SQUARE = ddsnes.Phi(lambda u: u**2)
N, DT = 40, 0.05


def bump(x):
    return np.maximum(1 - 4 * (x - 1) ** 2, 0)


def laplacian(count=N):
    steps = scipy.sparse.diags([-1.0, 1.0], [0, 1], (count - 1, count))
    return (count / 2 * steps.T @ steps).tocsr()


class Rod:
    """The finite volumes of a closed rod (0, 2), as a user would assemble them."""

    def __init__(self, prefix=None, own=None, matrix=None, phi=SQUARE, initial=bump):
        self.mass, self.phi = PETSc.Vec().createMPI((own, N)), phi
        self.mass.set(2 / N)
        self.own = slice(*self.mass.getOwnershipRange())
        rows, sizes = (laplacian() if matrix is None else matrix)[self.own], self.mass.getSizes()
        csr = rows.indptr, rows.indices, rows.data
        self.stiffness = PETSc.Mat().createAIJ((sizes, sizes), csr=csr)
        self.snes = PETSc.SNES().create()
        self.snes.setOptionsPrefix(prefix)
        self.start = initial((np.arange(N)[self.own] + 0.5) * 2 / N)

    def attach(self, options=None, **changes):
        given = {"mass": self.mass, "stiffness": self.stiffness, "dt": DT} | changes
        with options_in_force(options or {}):
            self.history = ddsnes.attach(self.snes, self.phi, **given)
        return self

    def step(self):
        s, rhs = self.mass.duplicate(), self.mass.duplicate()
        s.array[:], rhs.array[:] = self.phi.invert(self.start), self.mass.array_r * self.start
        self.snes.solve(rhs, s)
        return np.concatenate(MPI.COMM_WORLD.allgather(self.phi.evaluate(s.array_r)[0]))

    def miss(self, dt=DT):
        """Of the step's equations, written out again."""
        u, old = self.step(), bump((np.arange(N) + 0.5) * 2 / N)
        assert self.snes.getConvergedReason() > 0
        return distance(u + dt * N / 2 * (laplacian() @ np.maximum(u, 0) ** 2), old)


@pytest.mark.parametrize("kind", KINDS)
def test_a_scheme_takes_the_step_that_it_takes_in_a_run(kind):
    rod = Rod().attach({"snes_type": kind, "ksp_type": "preonly", "pc_type": "lu"})
    problem = ddsnes.Problem(phi=SQUARE, domain=(0, 2), initial=lambda x: bump(x[0]))
    result = ddsnes.solve(problem, cells=N, dt=DT, t_end=DT, snes_type=kind)
    assert distance(rod.step(), result["u"][-1]) < 1e-9
    assert rod.snes.getIterationNumber() == result["steps/iterations"][0]
    assert rod.miss() < 1e-4


@pytest.mark.parametrize("kind", ["madaptive", "mscheme", "newtonls"])
@pytest.mark.parametrize(
    "phi",
    [
        ddsnes.Phi(lambda u: np.maximum(u - 0.5, 0)),
        ddsnes.Phi(lambda u: (u / (1.1 - u)) ** 4, bounds=(0, 1.1)),
    ],
    ids=["stefan", "biofilm"],
)
def test_laws_that_are_flat_or_blow_up(kind, phi):
    rod = Rod(phi=phi).attach({"snes_type": kind, "snes_balance_tol": "1e-9"})
    problem = ddsnes.Problem(phi=phi, domain=(0, 2), initial=lambda x: bump(x[0]))
    assert distance(rod.step(), ddsnes.solve(problem, cells=N, dt=DT, t_end=DT)["u"][-1]) < 1e-7


def test_a_tiny_body_is_solved_as_well():
    rod, usual = Rod(), Rod().attach().step()
    rod.mass.scale(1e-15)
    rod.stiffness.scale(1e-15)
    assert distance(rod.attach().step(), usual) < 1e-6


@pytest.mark.parametrize(("factor", "size"), [(1e-10, 1), (1e-6, 1), (1e9, 1), (1, 1e-6)])
def test_a_step_in_other_units_is_solved_as_well(factor, size):
    phi = ddsnes.Phi(lambda u: factor * u**2, bounds=(0, 2 * size))
    rod, plain = Rod(phi=phi, initial=lambda x: size * bump(x)), Rod().attach()
    assert distance(rod.attach(dt=DT / (factor * size)).step() / size, plain.step()) < 1e-4
    assert len(rod.history) <= 2 * len(plain.history)


def test_each_snes_reads_the_options_under_its_prefix():
    options = {"a_snes_type": "lscheme", "b_snes_type": "newtonls", "snes_type": "mscheme"}
    rods = [Rod(prefix).attach(options) for prefix in ("a_", "b_", "c_")]
    assert all(rod.miss() < 1e-4 for rod in rods)
    assert rods[1].snes.getType() == "newtonls"
    assert [rod.snes.getPythonContext().title for rod in rods[::2]] == [
        "L-scheme",
        "adaptive M-scheme",
    ]


@pytest.mark.parametrize("inner", ["lscheme", "madaptive", "newtonls"])
def test_a_scheme_as_a_nonlinear_preconditioner(inner):
    rod = Rod("p_").attach({"p_snes_type": "ngmres", "p_npc_snes_type": inner})
    assert rod.miss() < 1e-7


def test_attaching_again_changes_the_step_or_the_scheme():
    rod = Rod()
    for kind, dt in zip(
        ["madaptive", "madaptive", "newtonls", "mscheme"], (1, 4, 2, 3), strict=True
    ):
        assert rod.attach({"snes_type": kind}, dt=dt * DT).miss(dt * DT) < 1e-5


def test_attaching_at_every_step_leaks_nothing():
    rod, counts = Rod(), []
    for _ in range(3):
        for _ in range(5):
            rod.attach().step()
        gc.collect()
        counts.append((len(gc.get_objects()), rod.stiffness.getRefCount()))
    assert counts[2][0] - counts[1][0] < 5 and counts[2][1] == counts[1][1]


@pytest.mark.parametrize("kind", [None, *KINDS])
def test_set_from_options_afterwards_changes_nothing(kind):
    options = {"q_snes_type": kind} if kind else {}
    with options_in_force(options):
        rod, before = Rod("q_").attach(), PETSc.Options().getAll()
        first = rod.step()
        rod.snes.setFromOptions()
        assert np.array_equal(rod.step(), first)
        assert {n: v for n, v in before.items() if n.startswith("q_")} == options


def test_a_type_that_is_set_by_a_call():
    rod = Rod()
    rod.snes.setType("newtonls")
    assert rod.attach().miss() < 1e-7 and rod.snes.getType() == "newtonls"
    rod.snes.setType("lscheme")
    assert rod.attach().miss() < 1e-4 and rod.snes.getPythonContext().title == "L-scheme"
    rod.snes.setType("newtonls")
    with pytest.raises(Exception) as caught:
        rod.step()
    assert "attach again" in cause(caught)


@pytest.mark.parametrize("before", [True, False])
@pytest.mark.parametrize("kind", ["madaptive", "newtonls"])
def test_a_users_own_ksp_and_pc(kind, before):
    class Jacobi:
        calls = 0

        def apply(self, pc, x, y):
            self.calls += 1
            y.pointwiseDivide(x, pc.getOperators()[0].getDiagonal())

    rod, own, ksp = Rod(), Jacobi(), PETSc.KSP().create()
    ksp.setType("bcgs")
    ksp.setTolerances(rtol=1e-11)
    ksp.getPC().setType("python")
    ksp.getPC().setPythonContext(own)
    if not before:
        rod.attach({"snes_type": kind})
    rod.snes.setKSP(ksp)
    if before:
        rod.attach({"snes_type": kind})
    assert rod.miss() < 1e-5
    assert own.calls > rod.snes.getIterationNumber()
    assert (ksp.getType(), ksp.getTolerances()[0]) == ("bcgs", 1e-11)


@pytest.mark.parametrize("kind", ["dense", "sbaij", "baij"])
@pytest.mark.parametrize("scheme", ["madaptive", "newtonls"])
def test_other_formats_of_matrix(kind, scheme):
    rod = Rod()
    rod.stiffness.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    stiffness = rod.stiffness.convert(kind, PETSc.Mat())
    assert rod.attach({"snes_type": scheme}, stiffness=stiffness).miss() < 1e-5
    assert scheme != "newtonls" or rod.snes.getKSP().getPC().getType() != "icc"


def test_the_matrix_may_be_changed_or_destroyed_afterwards():
    rod = Rod().attach()
    rod.stiffness.scale(3)
    rod.stiffness.destroy()
    assert rod.miss(3 * DT) < 1e-5


@pytest.mark.parametrize("kind", ["madaptive", "mscheme"])
def test_the_estimator_bounds_each_iteration_of_the_last_solve(kind):
    rod = Rod().attach({"snes_type": kind, "ksp_rtol": "1e-12"})
    rod.step(), rod.step()
    assert len(rod.history) == rod.snes.getIterationNumber() > 3
    for each in rod.history[1:]:
        assert each.estimator_lower <= each.e_lin * (1 + 1e-6) and each.e_lin <= each.estimator


def test_a_solve_that_fails_or_stops_short_warns():
    rod = Rod().attach({"snes_max_it": "2"})
    with pytest.warns(UserWarning, match="DIVERGED_MAX_IT"):
        rod.step()
    with pytest.warns(UserWarning, match="far from solved"):
        Rod().attach({"snes_type": "lscheme", "snes_increment_tol": "10"}).step()


def cause(caught):
    error = caught.value
    while not isinstance(error, ddsnes.InputError):
        error = error.__cause__
    return str(error)


def refuse_misfits():
    def altered(row, column, value):
        matrix = laplacian().tolil()
        matrix[row, column] = value
        return Rod(matrix=matrix.tocsr()).stiffness

    rod = Rod()
    sizes, empty, longer = rod.mass.getSizes(), rod.mass.copy(), PETSc.Vec().createMPI(N + 1)
    empty[N - 1] = 0
    empty.assemble()
    longer.set(1)
    oblong, unassembled = (PETSc.Mat().createAIJ((sizes, n), nnz=1) for n in (N + 1, sizes))
    oblong.assemble()
    shell = PETSc.Mat().createPython((sizes, sizes), object())
    shell.setUp()
    for changes, text in [
        ({"mass": np.ones(N)}, "must be a PETSc Vec"),
        ({"mass": rod.stiffness}, "lumped mass, not a Mat"),
        ({"mass": PETSc.Vec().create()}, "no type or size"),
        ({"mass": empty}, f"is 0 in row {N - 1}"),
        ({"mass": longer}, "the mass has .* sizes"),
        ({"stiffness": laplacian()}, "must be a PETSc Mat"),
        ({"stiffness": oblong}, "not square"),
        ({"stiffness": unassembled}, "not assembled"),
        ({"stiffness": shell}, "must hold its entries"),
        ({"stiffness": altered(0, 1, 0)}, "not symmetric"),
        ({"stiffness": altered(0, 0, np.nan)}, "not finite"),
        ({"stiffness": Rod(matrix=-laplacian()).stiffness}, "not positive"),
        ({"dt": 0}, "dt must be positive"),
        ({"dt": "1"}, "dt must be a number"),
    ]:
        with pytest.raises(ddsnes.InputError, match=text):
            rod.attach(**changes)
    shell.destroy()
    for kind, text in (("nested", "needs the grids"), ("madaptiv", "Did you mean madaptive")):
        with pytest.raises(ddsnes.InputError, match=text):
            rod.attach({"snes_type": kind})
    for phi, text in ((2, "function of u"), (ddsnes.Phi, "function of u")):
        with pytest.raises(ddsnes.InputError, match=text):
            Rod(phi=phi).attach()
    with pytest.raises(ddsnes.InputError, match="has been created"):
        ddsnes.attach(PETSc.SNES(), SQUARE, mass=rod.mass, stiffness=rod.stiffness, dt=DT)
    assert rod.attach().miss() < 1e-5


def test_misfits_are_refused_with_their_cause():
    refuse_misfits()


@pytest.mark.parametrize("kind", ["madaptive", "newtonls"])
@pytest.mark.parametrize("wrong", [0, 1])
def test_vectors_of_a_solve_that_do_not_fit(kind, wrong):
    rod = Rod().attach({"snes_type": kind})
    vectors = [rod.mass.copy(), rod.mass.copy()]
    vectors[wrong] = PETSc.Vec().createMPI(N + 1)
    with pytest.raises(Exception) as caught:
        rod.snes.solve(*vectors)
    assert ("the right-hand side has", "the solution vector has")[wrong] in cause(caught)


def uneven_ranks():
    rank = MPI.COMM_WORLD.rank
    for kind in KINDS:
        for own in (None, N * rank):
            assert Rod(own=own).attach({"snes_type": kind}).miss() < 1e-4
    mass = Rod().mass
    for _ in range(4):  # each SNES holds the mass, until the next attach frees it
        Rod().attach(mass=mass)
        gc.collect()
    assert mass.getRefCount() == 2
    refuse_misfits()
    for changes, text in [
        ({"mass": Rod(own=N * rank).mass}, "sizes"),
        ({"mass": PETSc.Vec().createSeq(N, comm=PETSc.COMM_SELF)}, "other ranks"),
        ({"dt": 1 + rank}, "same on every rank"),
    ]:
        with pytest.raises(ddsnes.InputError, match=text):
            Rod().attach(**changes)


def test_two_ranks_of_which_one_may_have_no_rows():
    on_ranks(2, uneven_ranks)


PROGRAM = """
import sys, ddsnes
assert "petsc4py.PETSc" not in sys.modules
{start}
from petsc4py import PETSc
mass, stiffness, snes = PETSc.Vec().createSeq(1), PETSc.Mat().createAIJ(1), PETSc.SNES().create()
mass.set(2), stiffness.setUp(), stiffness.assemble()
ddsnes.attach(snes, lambda u: u, mass=mass, stiffness=stiffness, dt=1)
s = mass.duplicate()
snes.solve(mass, s)
assert abs(ddsnes.Phi(lambda u: u).evaluate(s.array_r)[0] - 1) < 1e-5
print(snes.getPythonContext().title)
"""


@pytest.mark.parametrize(
    ("start", "title"),
    [
        ("import petsc4py; petsc4py.init(sys.argv)", "M-scheme"),
        ("ddsnes.attach", "adaptive M-scheme"),
    ],
)
def test_petsc_is_started_only_if_the_program_has_not(start, title):
    # From a file, since PETSc would take Python's -c for an unused option.
    Path("program.py").write_text(PROGRAM.format(start=start))
    done = execute([sys.executable, "program.py", "-snes_type", "mscheme"])
    assert (done.stdout, done.stderr) == (title + "\n", "")
