"""Pictures of how a run went, and of its law."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..io.result import Result
from .canvas import figure, label, time_axis
from .info import flows_of

SHOWN_STEPS = 6


def convergence(result: Result, field: str) -> Any:
    picture = figure(columns=2)
    step = result["iterations/step"]
    taken = np.unique(step)
    chosen = (
        taken[np.unique(np.linspace(0, len(taken) - 1, SHOWN_STEPS).astype(int))]
        if len(taken)
        else []
    )
    columns = {"residual_norm": "2-norm of the residual", "e_lin": "$E_{lin}$"}
    for panel, (name, text) in zip(picture.axes, columns.items(), strict=True):
        values = result[f"iterations/{name}"]
        for number in chosen:
            own = np.where(values[step == number] > 0, values[step == number], np.nan)
            panel.plot(np.arange(1, len(own) + 1), own, ".-", label=f"step {number}")
        panel.set(xlabel="iteration", ylabel=text, yscale="log")
        panel.xaxis.get_major_locator().set_params(integer=True)
    if len(chosen):
        picture.axes[0].legend()
    return picture


def steps(result: Result, field: str) -> Any:
    picture = figure(rows=2, size=(7, 2.6))
    upper, lower = picture.axes
    t = time_axis(lower, result, "steps/t")
    upper.sharex(lower)
    upper.semilogy(t, result["steps/dt"], ".-", markersize=3, linewidth=0.6)
    upper.set(ylabel=label(result, "steps/dt", "step"))
    lower.plot(t, result["steps/iterations"], ".", markersize=3)
    lower.set(ylabel="iterations", ylim=(0, None))
    return picture


def balance(result: Result, field: str) -> Any:
    picture = figure(rows=2, size=(8, 2.8))
    upper, lower = picture.axes
    t = time_axis(lower, result, "steps/t")
    upper.sharex(lower)
    what = "water" if "head" in result or "theta" in result else "∫u"
    for name in ("mass", *flows_of(result)):
        upper.plot(
            t, result[f"steps/{name}"], label=name.replace("mass", "stored").replace("_", " ")
        )
    upper.set(ylabel=label(result, "steps/mass", what))
    upper.legend(loc="upper left", bbox_to_anchor=(1, 1))
    lower.plot(t, result["steps/mass_error"])
    lower.set(ylabel=label(result, "steps/mass_error", "balance error"))
    return picture


def draw_law(panels: list[Any], result: Result) -> None:
    s, u, w = (result[f"law/{name}"] for name in "suw")
    for index, (b, big_b) in enumerate(zip(u, w, strict=True)):
        for panel, (x, y) in zip(panels, ((s, b), (s, big_b), (b, big_b)), strict=True):
            panel.plot(x, y, label=f"material {index}")
    panels[0].set(xlabel=label(result, "law/s"), ylabel=label(result, "law/u", "u = b(s)"))
    panels[1].set(xlabel=label(result, "law/s"), ylabel=label(result, "law/w", "w = B(s)"))
    panels[2].set(xlabel=label(result, "law/u"), ylabel=label(result, "law/w", "w = Φ(u)"))
    if len(u) > 1:
        panels[0].legend()


def law(result: Result, field: str) -> Any:
    picture = figure(columns=3, size=(3.9, 3.4))
    draw_law(picture.axes, result)
    return picture


def observations(result: Result, field: str) -> Any:
    if "observations" not in result:
        raise InputError("this result has no observation points; -observe sets them.")
    picture, name = figure(size=(8, 4)), f"observations/{field}"
    axes = [axis for axis in "xyz" if f"observations/point_{axis}" in result]
    t = time_axis(picture.axes[0], result, "observations/t")
    for index, values in enumerate(result[name].T):
        place = ", ".join(f"{a} = {result[f'observations/point_{a}', index]:g}" for a in axes)
        picture.axes[0].plot(t, values, label=place)
    picture.axes[0].set(ylabel=label(result, name))
    picture.legend(loc="outside right upper")
    return picture
