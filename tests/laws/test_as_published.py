"""Laws and numbers in the form in which users find and write them."""

from pathlib import Path

import numpy as np
import pytest
from support import mass_error, simulate

import ddsnes
from ddsnes import Durner, Kosugi, MeasuredSoil, VogelCislerova


@pytest.mark.parametrize(("n", "l"), [(2, -3.5), (1.45, -6), (4, -2.5)])
def test_soil_with_a_negative_l_drains_to_theta_r_and_wets_again(n, l):  # noqa: E741
    storm = ddsnes.Series([0, 100, 130], [0, 4, 4])
    problem = ddsnes.SoilProblem(
        soil=ddsnes.VanGenuchten(theta_r=0.05, theta_s=0.4, alpha=0.02, n=n, ks=10, l=l),
        domain=(0, 100),
        initial_head=-100,
        boundary={"top": ddsnes.Atmospheric(storm, 0.5), "bottom": ddsnes.FreeDrainage()},
    )
    result = ddsnes.solve(problem, cells=50, t_end=160, output_times=[100])
    assert result["theta"].min() >= 0.05
    np.testing.assert_allclose(result["theta", 1], 0.05, atol=1e-7)
    assert result["steps/flux_bottom", -1] == pytest.approx(-3.5, rel=1e-3)
    assert mass_error(result) < 1e-8


def test_textbook_diffusivity_gives_its_sorptivity():
    dry, wet, alpha, m, ks = 0.0473, 0.945, 0.2555, 1 - 1 / 2.3521, 5.3955e-6

    def textbook(theta):
        se = (theta - dry) / (wet - dry)
        y = 1 - se ** (1 / m)
        return (1 - m) * ks / (alpha * m * (wet - dry)) * se ** (0.5 - 1 / m) * (y**-m + y**m - 2)

    problem = ddsnes.Problem(
        phi=ddsnes.Phi.from_diffusivity(textbook, bounds=(dry, wet)),
        domain=(0, 0.1),
        initial=0.102755,
        boundary={"left": ddsnes.Dirichlet(u=wet - 1e-7)},
    )
    result = ddsnes.solve(problem, cells=400, dt=0.1, t_end=60)
    # By shooting on the equation in Boltzmann's variable.
    assert result["steps/inflow_left", -1] / 60**0.5 == pytest.approx(4.1161e-3, rel=0.005)


def test_limiting_head_may_be_an_integer():
    top = ddsnes.Atmospheric(0, 0.5, limiting_head=-15000)
    problem = ddsnes.SoilProblem(
        soil="loam", domain=(-100, 0), initial_head=-100, boundary={"top": top}
    )
    # From a separate solver on a graded grid.
    evaporated = ddsnes.solve(problem, cells=100, t_end=30)["steps/evaporation", -1]
    assert evaporated == pytest.approx(1.640, rel=0.005)


WATER = {"theta_r": 0.05, "theta_s": 0.4, "ks": 7}
LAWS = {
    "kosugi": (Kosugi, {"median_head": -80, "sigma": 1.5}),
    "durner": (Durner, {"alpha": 0.01, "n": 1.4, "w2": 0.2, "alpha2": 0.2, "n2": 2.5}),
    "vogel_cislerova": (
        VogelCislerova,
        {"alpha": 0.03, "n": 1.4, "theta_m": 0.41, "theta_k": 0.37, "k_k": 2},
    ),
}
COLUMN = "-model soil -cells 10 -t_end 0.1 -bc_top head:0"


def column(**soils):
    problem = ddsnes.SoilProblem(
        **soils, domain=(0, 100), initial_head=-100, boundary={"top": ddsnes.Dirichlet(0)}
    )
    return ddsnes.solve(problem, cells=10, t_end=0.1)["theta", -1]


@pytest.mark.parametrize("name", LAWS)
def test_law_from_options_is_that_from_python(name):
    kind, own = LAWS[name]
    words = " ".join(f"-region1_{key} {value}" for key, value in (WATER | own).items())
    result = simulate(f"{COLUMN} -region1_law {name} -region1_z 80,100 {words}")
    regions = [ddsnes.Region(kind(**WATER, **own), lambda x: x[0] > 80)]
    np.testing.assert_allclose(result["theta", -1], column(soil="loam", regions=regions))


@pytest.mark.parametrize(
    ("text", "words", "more"),
    [
        ("head,theta\n-10,0.4\n-100,0.25\n-1000,0.1\n", "-soil_ks 7", {"ks": 7}),
        ("pF;water content (%)\n1;40\n2;25\n3;10\n", "-soil_ks 7", {"ks": 7}),
        (
            "suction (m),theta (cm3/cm3),K (mm/d)\n0.1,0.4,70\n1,0.25,1\n10,0.1,0.001\n",
            "",
            {"conductivity": [7, 0.1, 1e-4]},
        ),
    ],
)
def test_measured_soil_from_a_file(text, words, more):
    Path("soil.csv").write_text(text)
    soil = MeasuredSoil(head=[-10, -100, -1000], theta=[0.4, 0.25, 0.1], **more)
    result = simulate(f"{COLUMN} -soil_table soil.csv {words}")
    np.testing.assert_allclose(result["theta", -1], column(soil=soil), rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "words", "message"),
    [
        ("a,b\n1,2\n3,4\n", "-soil_ks 1", "needs a column named theta"),
        ("head,theta\n-1,0.3\n-9,0.4\n", "-soil_ks 1", "soil.csv: theta must fall"),
        ("head,theta\n-1,0.4\n-9,0.3\n", "", "-soil_ks or the conductivity"),
        ("head,theta\n-1,0.4\n-9,0.3\n", "-soil_n 2", "-soil_n is no parameter of measured"),
        ("head,theta\n-1,0.4\n-9,0.3\n", "-soil_law gardner", "-soil_table is no parameter"),
    ],
)
def test_bad_table_of_a_soil_is_refused(text, words, message):
    Path("soil.csv").write_text(text)
    with pytest.raises(ddsnes.InputError, match=message):
        simulate(f"{COLUMN} -soil_table soil.csv {words}")
