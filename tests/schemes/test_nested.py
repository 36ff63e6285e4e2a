import numpy as np
import pytest
from support import cli, distance, mass_error, simulate

import ddsnes
from ddsnes.schemes import nested


@pytest.mark.parametrize("dt", [1, 0.1, 0.01])
@pytest.mark.parametrize("cells", ["97", "20000", "131,67", "17,23,19"])
@pytest.mark.parametrize("model", ["pme", "toy", "biofilm", "richards"])
def test_few_iterations_at_any_mesh_and_step(model, cells, dt):
    result = simulate(f"-model {model} -cells {cells} -dt {dt} -t_end {min(1, 10 * dt)}")
    np.testing.assert_allclose(result["steps/dt"], dt)
    assert result["steps/iterations"].mean() <= 7
    assert mass_error(result) < 1e-7
    assert result["u"].min() >= 0
    assert result["u"].max() <= 1


def test_monitor_and_view_show_the_coarse_grids():
    printed = cli("-cells 1009 -dt 1 -snes_monitor -snes_view").stdout
    assert "iterations on 504" in printed
    assert "Newton iterations on 252" in printed


def test_short_steps_skip_the_coarse_grids():
    printed = cli("-cells 200 -dt 1e-3 -t_end 3e-3 -snes_view").stdout
    assert "Newton iterations on 200" in printed
    assert "iterations on 100" not in printed


@pytest.mark.parametrize(("broken", "m"), [({None}, 1), ({None, 1}, np.inf)])
def test_safeguards_finish_what_newton_cannot(monkeypatch, broken, m):
    line = "-model richards -cells 50 -t_end 0.1"
    expected, advance = simulate(line)["u", -1], nested.Nested._advance

    def failing(self, rung, m, *others, **named):
        return None if m in broken else advance(self, rung, m, *others, **named)

    monkeypatch.setattr(nested.Nested, "_advance", failing)
    result = simulate(line)
    assert result["iterations/m", 0] == m
    assert distance(result["u", -1], expected) < 1e-7


def test_residual_at_round_off_is_accepted():
    problem = ddsnes.Problem(
        phi=lambda u: 1e3 + u**2,
        domain=(0, 1),
        initial=1.0,
        boundary={"left": ddsnes.Dirichlet(u=2.0)},
    )
    result = ddsnes.solve(problem, cells=20_000, dt=1e3, t_end=1e4)
    np.testing.assert_allclose(result["u", -1], 2, rtol=1e-6)
    assert result["steps/iterations"].max() < 10


@pytest.mark.parametrize(("cells", "coarsens"), [(100, False), (101, False), (50_000, True)])
def test_steps_that_adapt_use_coarse_grids_only_where_they_pay(cells, coarsens, capfd):
    result = simulate(f"-cells {cells} -dt_adapt -dt_tol 0.01 -snes_view")
    assert (f"iterations on {cells // 2}\n" in capfd.readouterr().out) == coarsens
    assert result["steps/iterations"].mean() < 7


@pytest.mark.parametrize("cells", [(90, 70), (20, 18, 22)])
@pytest.mark.parametrize(
    "line",
    [
        "-pme_m 2 -domain 0,1 -initial 0.1 -bc_left u:1 -bc_top u:0.5 -dt 0.01 -t_end 0.05",
        "-model soil -bc_top head:1 -dt_adapt 0 -dt 0.01 -t_end 0.05",
    ],
)
def test_graded_and_masked_cells_take_few_iterations(line, cells):
    rows = np.indices(cells[::-1])
    np.save("slope.npy", rows[0] * cells[0] > rows[-1] * cells[-1])
    grading = f"-grading {'1000,' * (len(cells) - 1)}0.001"
    line = f"{line} -cells {','.join(map(str, cells))}"
    cycles = simulate(line)["steps/linear_iterations"].sum()
    for shape in (grading, "-active slope.npy -bc_exposed no_flow"):
        result = simulate(f"{line} {shape}")
        assert result["steps/iterations"].mean() <= 7
        assert result["steps/linear_iterations"].sum() < 2 * cycles
        assert mass_error(result) < 1e-8
