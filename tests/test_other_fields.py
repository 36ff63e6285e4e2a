"""Problems from other fields, in their own units, each against a solution made by other means.

Each function returns its relative error.
"""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from support import distance

import ddsnes

pytestmark = pytest.mark.filterwarnings("error")
SIGMA = 5.670374419e-8


def lines(w, start, length, inflow, times, power=0, capacity=1.0, nodes=201):
    """u at equally spaced nodes, by the method of lines. It is closed at 0, and inflow(t, u) enters
    at `length`. The integration begins anew at each of the `times`."""
    x = np.linspace(0, length, nodes)
    faces = np.r_[0, (x[1:] + x[:-1]) / 2, length]
    volumes = capacity * np.diff(faces ** (power + 1)) / (power + 1)

    def rate(t, u, middle):
        flux = np.r_[0, np.diff(w(u)) / x[1], inflow(t + 1e-9 * (middle - t), u[-1])]
        return np.diff(flux * faces**power) / volumes

    u, band = np.full(nodes, float(start)), {"lband": 1, "uband": 1, "rtol": 1e-8}
    for span in zip(times[:-1], times[1:], strict=True):
        u = solve_ivp(rate, span, u, "LSODA", args=(np.mean(span),), **band).y[:, -1]
    return x, u


def drug_bead():
    """Release from a polymer bead through a film, in micrometres and hours. Crank's series."""
    radius, d, film, hours = 150, 36, 1.2, 100
    problem = ddsnes.Problem(
        phi=lambda c: d * c,
        domain=(0, radius),
        initial=2e-10,
        boundary={"right": ddsnes.Robin(film, u=0)},
    )
    result = ddsnes.solve(problem, geometry="spherical", cells=100, dt_adapt=True, t_end=hours)
    biot = radius * film / d
    ends = np.pi * np.arange(30)[:, None] + [1e-9, np.pi - 1e-9]
    roots = np.array([brentq(lambda b: b / np.tan(b) + biot - 1, *pair) for pair in ends])
    terms = np.exp(-(roots**2) * d * hours / radius**2) / (roots**2 + biot * (biot - 1))
    left = 6 * biot**2 * (terms / roots**2).sum()
    return result["steps/mass", -1] / (2e-10 * 4 / 3 * np.pi * radius**3 * left) - 1


def steel_plate():
    """Half of a plate cools from the furnace by radiation and convection, in kelvin."""
    heat = 7850 * 650

    def w(kelvin):
        return (60 * kelvin - 0.0135 * kelvin**2) / heat

    def loss(x, t, kelvin):
        return (0.8 * SIGMA * (300**4 - kelvin**4) + 25 * (300 - kelvin)) / heat

    problem = ddsnes.Problem(
        phi=ddsnes.Phi(w, bounds=(250, 1600)),
        domain=(0, 0.1),
        initial=1473,
        boundary={"right": ddsnes.Exchange(loss)},
    )
    result = ddsnes.solve(problem, cells=50, dt_adapt=True, t_end=3600)
    x, u = lines(w, 1473, 0.1, lambda t, u: loss(None, t, u), [0, 3600])
    return distance(1473 - result["u", -1], 1473 - np.interp(result["x"], x, u))


def laser_flash():
    """The rear of a ceramic disc after a flash of 0.4 ms, in SI units. A cosine series."""
    a, thick, rise, t_end = 9e-6, 2e-3, 2.0, 0.5

    def flash(x, t):
        return rise * thick / 2e-4 * max(1 - abs(t - 0.0502) / 2e-4, 0)

    problem = ddsnes.Problem(
        phi=lambda u: a * u,
        domain=(0, thick),
        initial=293.15,
        boundary={"left": ddsnes.Flux(flash)},
    )
    times, n = [0.1, 0.12, 0.2, t_end], np.arange(1, 50)[:, None]
    result = ddsnes.solve(problem, cells=100, dt_adapt=True, t_end=t_end, output_times=times)
    modes = np.cos(n * np.pi * result["x"][-1] / thick)
    decay = np.exp(-((n * np.pi / thick) ** 2) * a * (np.array(times) - 0.0502))
    return distance(result["u"][1:, -1] - 293.15, rise * (1 + 2 * (modes * decay).sum(axis=0)))


def embankment():
    """Pore pressure under two lifts of fill, in kPa, metres and years. Terzaghi's series."""
    cv, depth, lifts, years = 1.5, 6, [(0.5, 0.6, 400), (3, 3.25, 240)], 8
    problem = ddsnes.Problem(
        phi=lambda p: cv * p,
        domain=(0, depth),
        initial=0,
        source=lambda x, t, p: sum(rate * (start < t < stop) for start, stop, rate in lifts),
        boundary={"left": ddsnes.Dirichlet(u=0)},
    )
    result = ddsnes.solve(problem, cells=60, dt_adapt=True, t_end=years)
    m = np.pi * (np.arange(50)[:, None] + 0.5)
    k = cv * (m / depth) ** 2
    loads = sum(q * (np.exp(k * (b - years)) - np.exp(k * (a - years))) / k for a, b, q in lifts)
    return distance(result["u", -1], (2 / m * loads * np.sin(m * result["x"] / depth)).sum(axis=0))


def tumour_spheroid():
    """Oxygen is used at a fixed rate wherever there is any, in mmHg, micrometres and seconds."""
    d, use, radius, outside = 2000, 22, 400, 100
    problem = ddsnes.Problem(
        phi=lambda p: d * p,
        domain=(0, radius),
        initial=outside,
        source=-use,
        boundary={"right": ddsnes.Dirichlet(u=outside)},
    )
    result = ddsnes.solve(problem, geometry="spherical", cells=200, dt_adapt=True, t_end=600)

    def pressure(r, core):
        return use / (6 * d) * (r**2 + 2 * core**3 / r - 3 * core**2) * (r > core)

    core = brentq(lambda core: pressure(radius, core) - outside, 1, radius - 1)
    return distance(result["u", -1], pressure(result["x"], core))


def syrup():
    """A viscous drop spreads on a table, in SI units. Its similarity solution, from 10 s on."""
    beta, volume = 1400 * 9.81 / (3 * 60), 2e-4

    def height(r, t):
        front = (2**10 / (3**4 * np.pi**3) * beta * volume**3 * t) ** (1 / 8)
        return 4 * volume / (3 * np.pi * front**2) * np.maximum(1 - (r / front) ** 2, 0) ** (1 / 3)

    problem = ddsnes.Problem(
        phi=ddsnes.Phi.from_diffusivity(lambda h: beta * h**3),
        domain=(0, 0.2),
        initial=lambda x: height(x[0], 10),
    )
    result = ddsnes.solve(problem, geometry="cylindrical", cells=400, dt_adapt=True, t_end=990)
    return distance(result["u", -1], height(result["x"], 1000))


def green_light():
    """A queue of cars leaves as the speed limit rises, in km and hours. A rarefaction wave."""
    jam, hours = 150, 0.05
    problem = ddsnes.Problem(
        phi=lambda u: u,
        diffusion=0,
        domain=(-4, 4),
        initial=lambda x: jam * (x[0] < 0),
        flux=lambda x, t, u: (30 if t < 0.02 else 80) * u * (1 - u / jam),
    )
    result = ddsnes.solve(problem, cells=2000, dt_adapt=True, t_end=hours)
    reach = 30 * 0.02 + 80 * (hours - 0.02)
    return distance(result["u", -1], jam * np.clip((1 - result["x"] / reach) / 2, 0, 1))


def skin_effect():
    """A field of 50 Hz enters copper, in tesla, metres and seconds. The damped wave."""
    d, omega = 1 / (4e-7 * np.pi * 5.8e7), 100 * np.pi

    def field(x, t):
        phase = x[0] * np.sqrt(omega / (2 * d))
        return 0.01 * np.exp(-phase) * np.sin(omega * t - phase)

    problem = ddsnes.Problem(
        phi=ddsnes.Phi(lambda b: d * b, bounds=(-np.inf, np.inf)),
        domain=(0, 0.06),
        initial=lambda x: field(x, 0),
        boundary={"all": ddsnes.Dirichlet(u=field)},
    )
    result = ddsnes.solve(problem, cells=200, dt_adapt=True, t_end=0.1)
    return distance(result["u", -1], field([result["x"]], 0.1))


def recharge_basin():
    """A basin that is narrower than a cell feeds an aquifer, which leaks into a river, in metres
    and days. u is the water table's height times the porosity. Dupuit's parabola."""
    k, porosity, bed, river, inflow = 12, 0.25, 0.8, 10, 0.5 * 7
    problem = ddsnes.Problem(
        phi=lambda u: k / 2 * (u / porosity) ** 2,
        domain=[(0, 500), (0, 60)],
        initial=porosity * river,
        boundary={
            "left": ddsnes.Exchange(lambda x, t, u: bed * (river - u / porosity)),
            "top": ddsnes.Flux(30, where=lambda x: (x[0] > 401) & (x[0] < 408)),
        },
    )
    result = ddsnes.solve(problem, cells=(40, 4), dt_adapt=True, t_end=20_000)
    x = result["x"][:24]
    exact = np.sqrt((river + inflow / bed) ** 2 + 2 * inflow * x / k)
    return distance(result["u", -1][:, :24] / porosity - river, np.tile(exact - river, (4, 1)))


def battery_particle():
    """Lithium enters graphite in pulses with rests between, in mol/m^3, metres and seconds."""
    full, radius = 3e4, 6e-6

    def current(x, t):
        return 4e-5 * (t % 600 < 30)

    problem = ddsnes.Problem(
        phi=ddsnes.Phi.from_diffusivity(lambda c: 1e-14 * np.exp(-3 * c / full), bounds=(0, full)),
        domain=(0, radius),
        initial=3000,
        boundary={"right": ddsnes.Flux(current)},
    )
    result = ddsnes.solve(problem, geometry="spherical", cells=100, dt_adapt=True, t_end=5900)
    times = [*sorted([*range(0, 5900, 600), *range(30, 5900, 600)]), 5900]
    x, c = lines(
        lambda c: -1e-14 * full / 3 * np.exp(-3 * c / full),
        3000,
        radius,
        lambda t, c: current(None, t),
        times,
        power=2,
    )
    return distance(result["u", -1] - 3000, np.interp(result["x"], x, c) - 3000)


PROBLEMS = [
    drug_bead,
    steel_plate,
    laser_flash,
    embankment,
    tumour_spheroid,
    syrup,
    green_light,
    skin_effect,
    recharge_basin,
    battery_particle,
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_error_is_within_half_a_percent(problem):
    assert abs(problem()) < 5e-3
