import numpy as np
import pytest
from support import simulate

import ddsnes

LOGISTIC = ddsnes.Problem(
    phi=lambda u: u, domain=(0, 1), initial=0.1, source=lambda x, t, u: u * (1 - u), cells=3
)


def test_error_follows_the_root_of_the_tolerance():
    def error(tol):
        result = ddsnes.solve(LOGISTIC, dt=1e-3, t_end=3, dt_adapt=True, dt_tol=tol)
        return abs(result["u", -1, 0] - 1 / (1 + 9 * np.exp(-3)))

    assert error(1e-4) / error(1e-6) == pytest.approx(10, rel=0.3)


@pytest.mark.parametrize("adapt", [0, 1])
def test_steps_land_on_output_times(adapt):
    result = simulate(f"-cells 50 -dt 0.3 -dt_adapt {adapt} -output_times 0.123,0.7")
    assert list(result.t) == [0, 0.123, 0.7, 1]
    if not adapt:
        assert result["steps/t"] == pytest.approx([0.123, 0.3, 0.6, 0.7, 0.9, 1])


def test_failed_attempt_is_retried_and_counted():
    result = simulate("-cells 300 -dt 1 -dt_adapt -dt_tol 1 -snes_type newtonls -snes_max_it 5")
    assert result["steps/dt", 0] < 1
    assert result["steps/iterations", 0] > 5
    assert result.t[-1] == 1


def test_blow_up_ends_the_run_near_its_time():
    problem = ddsnes.Problem(
        phi=lambda u: u, domain=(0, 1), initial=1.0, source=lambda x, t, u: u**2
    )
    with pytest.raises(ddsnes.SolverError, match=r"t = 0\.9\d+. The solution may blow up"):
        ddsnes.solve(problem, cells=2, dt=0.01, t_end=2, dt_adapt=True, dt_tol=3e-3)


def test_step_accepted_far_from_its_solution_is_flagged():
    problem = ddsnes.Problem(
        phi=lambda u: 1e5 * u**2, domain=(0, 1), initial=lambda x: 1e-5 * (x[0] < 0.3)
    )
    with pytest.warns(UserWarning, match="far from solved"):
        ddsnes.solve(
            problem, cells=100, dt=0.01, t_end=0.1, snes_type="madaptive", snes_increment_tol=1
        )


def test_step_too_long_for_the_growth_is_flagged():
    with pytest.warns(UserWarning, match="dt times df/du is"):
        simulate("-model biofilm -cells 50 -dt 2.5 -t_end 2.5")


def test_lost_mass_is_told():
    """A porous plate as HYDRUS-1D's users state it: its heads are beneath the round-off of s."""
    plate = (
        "-region1_alpha 1e-20 -region1_n 1.001 -region1_ks 0.5 -region1_theta_r 0 "
        "-region1_theta_s 1 -region1_z 0,0.5 -bc_bottom head:-500"
    )
    with pytest.warns(UserWarning, match="mass is not conserved"):
        simulate(f"-model soil -cells 40 -domain 0,4 -initial_head -100 -t_end 0.01 {plate}")


def test_smooth_change_in_a_fine_column_needs_no_coarse_grid(capfd):
    sides = "-bc_top flux:1 -bc_bottom free_drainage"
    simulate(f"-model soil -cells 2000 -initial_head -50 {sides} -t_end 50 -snes_monitor")
    shown = capfd.readouterr().out
    assert "SNES Function norm" in shown
    assert "iterations on 1000" not in shown
