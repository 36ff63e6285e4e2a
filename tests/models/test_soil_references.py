"""Soil water against published values and closed forms."""

import numpy as np
import pytest
from support import DATA, mass_error, order, points, simulate

import ddsnes

PONDING = "-model soil -cells 500 -initial_head -15000 -bc_top head:1 -bc_bottom free_drainage"
TABLE = (DATA / "carsel_parrish.csv").read_text().splitlines()
CLASSES = [line.split(",")[0] for line in TABLE[1:]]
PONDED = {"sand": (0.01403, 13.00), "loam": (0.40064, 12.85), "clay": (1, 5.36)}


def test_celia():
    result = simulate(f"-options_file_yaml {DATA / 'celia.yaml'}")
    assert result["steps/inflow_top", -1] == pytest.approx(4.113, rel=0.01)
    assert 100 - np.interp(-500, result["head", -1], result["z"]) == pytest.approx(56.5, rel=0.01)
    assert mass_error(result) < 1e-7


@pytest.mark.parametrize("name", CLASSES)
def test_ponding_on_dry_soil(name):
    t_end, inflow = PONDED.get(name, (0.05 if name in ("loamy_sand", "sandy_loam") else 0.5, None))
    result = simulate(f"{PONDING} -soil_class {name} -t_end {t_end}")
    assert len(CLASSES) == 12
    assert mass_error(result) < 1e-7
    if inflow:
        assert result["steps/inflow_top", -1] == pytest.approx(inflow, rel=0.01)


def test_units_change_nothing():
    def run(cm, day, units):
        return simulate(
            f"-model soil {units} -soil_class loam -region1_class sand -region1_z 0,{40 * cm} "
            f"-cells 60 -domain 0,{100 * cm} -initial_head {-300 * cm} -t_end {day} "
            f"-bc_top atmospheric:{40 * cm / day}:0 -bc_bottom free_drainage"
        )

    usual, si = run(1, 1, ""), run(0.01, 86400, "-length_unit m -time_unit s")
    np.testing.assert_allclose(si["theta", -1], usual["theta", -1], rtol=1e-6)
    assert si["steps/runoff", -1] * 100 == pytest.approx(usual["steps/runoff", -1], rel=1e-6)
    assert len(si["steps/t"]) == len(usual["steps/t"])
    assert (si.units("head"), si.units("t"), si.units("steps/flux_top")) == ("m", "s", "m s-1")


def tracy(x):
    """exp(alpha h) in the steady state."""
    length, alpha, dry = 15.24, 0.164, np.exp(-0.164 * 15.24)
    beta = np.sqrt(alpha**2 / 4 + (len(x) - 1) * (np.pi / length) ** 2)
    rise = np.exp(alpha * (length - x[-1]) / 2) * np.sinh(beta * x[-1]) / np.sinh(beta * length)
    return dry + (1 - dry) * np.sin(np.pi * x[:-1] / length).prod(axis=0) * rise


@pytest.mark.parametrize(("dim", "meshes"), [(2, (16, 32, 64)), (3, (8, 16, 32))])
def test_tracy(dim, meshes):
    problem = ddsnes.SoilProblem(
        soil=ddsnes.Gardner(theta_r=0.15, theta_s=0.45, alpha=0.164, ks=0.1),
        domain=(0, 15.24),
        length_unit="m",
        initial_head=-15.24,
        boundary={"all": ddsnes.Dirichlet(lambda x, t: np.log(tracy(x)) / 0.164)},
    )
    errors = []
    for n in meshes:
        result = ddsnes.solve(problem, cells=[n] * dim, dt=1e7, t_end=2e7, dt_adapt=False)
        miss = result["head", -1] - np.log(tracy(points(result))) / 0.164
        errors.append(np.abs(miss).mean())
        assert mass_error(result) < 1e-7
    assert order(meshes, errors) > 1.8


def gardner_column(z, flux):
    """Srivastava and Yeh's steady head: K - flux decays as exp(-alpha z) in each layer."""
    lower = (flux + (10 - flux) * np.exp(-0.1 * np.minimum(z, 100))) / 10
    return 10 * np.log(flux + (lower - flux) * np.exp(-0.1 * (z - 100)) if z > 100 else lower)


def test_both_steady_states_of_two_gardner_layers():
    below, above = (ddsnes.Gardner(theta_r=0.06, theta_s=0.4, alpha=0.1, ks=ks) for ks in (10, 1))
    problem = ddsnes.SoilProblem(
        soil=below,
        regions=[ddsnes.Region(above, lambda x: x[0] > 100)],
        domain=(0, 200),
        time_unit="h",
        initial_water_table=0,
        boundary={
            "bottom": ddsnes.Dirichlet(0),
            "top": ddsnes.Flux(ddsnes.Series([0, 3000], [0.1, 0.9])),
        },
    )
    result = ddsnes.solve(problem, cells=200, t_end=6000, output_times=3000)
    for index, flux in ((1, 0.1), (2, 0.9)):
        exact = [gardner_column(z, flux) for z in result["z"]]
        np.testing.assert_allclose(result["head", index], exact, rtol=0.005)
    assert mass_error(result) < 1e-7


@pytest.mark.parametrize("cells", ["90", "7,45"])
def test_layered_column_stays_at_rest(cells):
    result = simulate(
        f"-model soil -cells {cells} -t_end 1000 -soil_class clay -region1_class sand "
        "-region1_z 20,50 -region2_class silt -region2_z 50,70 -initial_water_table 30 "
        "-bc_bottom hydrostatic:30"
    )
    np.testing.assert_allclose(result["head", -1], 30 - points(result)[-1], rtol=0, atol=1e-10)
    assert abs(result["steps/inflow_bottom", -1]) < 1e-9


def test_saturated_layers_conduct_in_series():
    np.save("factor.npy", np.repeat([1.0, 0.25], 10))
    np.save("map.npy", np.repeat([0, 1], [5, 15]))
    result = simulate(
        "-model soil -cells 20 -soil_class loam -region1_class silt -material_map map.npy "
        "-ks_factor factor.npy -initial_head 50 -bc_top head:100 -bc_bottom head:60"
    )
    resistance = 25 / 24.96 + 25 / 6 + 50 / 1.5
    assert result["steps/flux_top", -1] == pytest.approx(140 / resistance, rel=1e-7)


def test_specific_storage_makes_the_head_diffuse():
    law = ddsnes.Gardner(theta_r=0.1, theta_s=0.4, alpha=0.1, ks=2, specific_storage=1e-3)
    problem = ddsnes.SoilProblem(
        soil=law,
        domain=(0, 100),
        initial_head=lambda x: 200 - x[0] + 20 * np.cos(np.pi * x[0] / 100),
    )
    result = ddsnes.solve(problem, cells=100, dt=0.001, t_end=0.5, dt_adapt=False)
    z, decay = result["z"], np.exp(-2000 * (np.pi / 100) ** 2 * 0.5)
    exact = 200 - z + 20 * decay * np.cos(np.pi * z / 100)
    np.testing.assert_allclose(result["head", -1], exact, rtol=0, atol=0.02)
