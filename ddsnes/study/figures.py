"""The study's pictures, for one problem."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..io.result import Result
from ..post.canvas import figure, label, save
from ..post.histories import draw_law
from ..post.info import axes_of
from .cases import SCHEMES, Case, Subject
from .measure import Measures

STYLES = {
    scheme: {"color": f"C{index}", "marker": marker, "markersize": 4}
    for index, (scheme, marker) in enumerate(zip(SCHEMES, "os^Dv", strict=True))
}
Found = Mapping[Case, Measures]
PANEL = (3.8, 3.0)


def _select(found: Found, **wanted: Any) -> Found:
    return {c: m for c, m in found.items() if all(getattr(c, k) == v for k, v in wanted.items())}


def _curves(panel: Any, found: Found, x_of: Any, name: str) -> None:
    """A line for each scheme. A cross at the top edge marks a case that diverged."""
    for rank, (scheme, style) in enumerate(STYLES.items()):
        if own := _select(found, scheme=scheme):
            x = np.array([x_of(case) for case in own])
            panel.plot(x, [m.get(name, np.nan) for m in own.values()], label=scheme, **style)
            lost = x[[not m["converged"] for m in own.values()]]
            top = np.full(len(lost), 0.96 - 0.05 * rank)
            panel.plot(lost, top, "x", color=style["color"], transform=panel.get_xaxis_transform())
    panel.set_xscale("log")
    places = sorted({x_of(case) for case in found})
    panel.set_xticks(places, [f"{x:.3g}" for x in places])
    panel.set_xticks([], minor=True)


def _plain_log_scale(panel: Any) -> None:
    """Labels at 1, 2 and 5 times each power of ten, over a range that has at least two."""
    panel.set_yscale("log")
    low, high = panel.get_ylim()
    panel.set_ylim(low / 1.2, max(1.2 * high, 3 * low))
    if high < 1000 * low:
        panel.yaxis.get_major_locator().set_params(subs=(1, 2, 5))
        panel.yaxis.set_major_formatter("{x:g}")
    panel.tick_params(axis="y", which="minor", labelleft=False)


def _finish(picture: Any, title: str, path: Path) -> None:
    panel = picture.axes[0]
    panel.plot([], [], "kx", label="diverged")
    handles, names = panel.get_legend_handles_labels()
    picture.legend(handles, names, loc="outside lower center", ncols=len(names))
    picture.suptitle(title)
    save(picture, path)


def _meshes(subject: Subject, found: Found, name: str, text: str, path: Path) -> None:
    steps = sorted({case.dt for case in found}, reverse=True)
    picture = figure(len(subject.dims), len(steps), PANEL)
    settings = [(dim, dt) for dim in subject.dims for dt in steps]
    for panel, (dim, dt) in zip(picture.axes, settings, strict=True):
        _curves(panel, _select(found, dim=dim, dt=dt), lambda c: subject.inverse_h(c.cells), name)
        panel.set(title=f"{dim}D, τ = {dt:.3g}", xlabel="1/h", ylabel=text)
        _plain_log_scale(panel)
    _finish(picture, f"{subject.name}: $E_{{lin}}$ ≤ 1e-6", path)


def _rates(subject: Subject, found: Found, path: Path) -> None:
    picture = figure(1, 2, (4.6, 3.6))
    left, right = picture.axes
    _curves(left, _select(found, experiment="contraction"), lambda case: case.dt, "contraction")
    left.set(xlabel="τ", ylabel="contraction rate α")
    _plain_log_scale(left)
    left.set_title(f"1/h = {subject.inverse_h(subject.rate_cells):.3g}")
    histories = _select(found, experiment="history")
    _curves(right, histories, lambda case: subject.inverse_h(case.cells), "order")
    right.set(xlabel="1/h", ylabel="order of convergence p", title=f"τ = {0.1 * subject.span:.3g}")
    _finish(picture, f"{subject.name}: first step, $E_{{lin}}$ ≤ 1e-10", path)


def _histories(subject: Subject, found: Found, path: Path) -> None:
    meshes = sorted({case.cells for case in found})
    picture = figure(2, len(meshes), PANEL)
    for index, cells in enumerate(meshes):
        upper, lower = picture.axes[index :: len(meshes)]
        longest = 3
        for case, measures in _select(found, cells=cells).items():
            history = {name: np.array(values) for name, values in measures["history"].items()}
            count = np.arange(1, len(history["e_fix"]) + 1)
            upper.semilogy(count, history["e_fix"], label=case.scheme, **STYLES[case.scheme])
            if not measures["converged"] and len(count):
                last = min(len(count), 60)
                upper.plot(last, history["e_fix"][last - 1], "kx", markersize=9)
            longest = max(longest, len(count))
            if case.scheme == "adaptive M":
                lower.semilogy(count, history["e_lin"], "k.-", label="$E_{lin}$")
                lower.semilogy(count, history["estimator"], "C2--", label="its upper bound")
                bound = np.where(history["estimator_lower"] > 0, history["estimator_lower"], np.nan)
                lower.semilogy(count, bound, "C2:", label="its lower bound")
                lower.semilogy(count, history["m"], "C6s", markersize=3, label="M chosen")
        upper.set(
            title=f"1/h = {subject.inverse_h(cells):.3g}", xlabel="iteration", ylabel="$E_{fix}$"
        )
        upper.set_xlim(0, min(longest, 60) + 2)
        lower.set(xlabel="iteration of adaptive M", ylabel="error, and M")
        for panel in (upper, lower):
            panel.xaxis.get_major_locator().set_params(integer=True, nbins=6)
    picture.axes[len(meshes)].legend(fontsize="small")
    _finish(picture, f"{subject.name}: first step, τ = {0.1 * subject.span:.3g}", path)


def _solution(subject: Subject, result: Result, path: Path) -> None:
    picture = figure(1, 4, (3.3, 3.1))
    axis = axes_of(result)[0]
    for index in (0, -1):
        u = result["u", index]
        line = u[tuple(n // 2 for n in u.shape[:-1])]  # through the middle
        picture.axes[0].plot(result[axis], line, label=f"t = {result['t', index]:.3g}")
    picture.axes[0].set(xlabel=label(result, axis), ylabel=label(result, "u"))
    picture.axes[0].legend(fontsize="small")
    draw_law(picture.axes[1:], result)
    picture.suptitle(subject.name)
    save(picture, path)


def draw(subject: Subject, found: Found, folder: Path) -> None:
    found, name = _select(found, model=subject.name), subject.name
    meshes = _select(found, experiment="mesh")
    _meshes(subject, meshes, "iterations", "iterations a step", folder / f"{name}-iterations.png")
    _meshes(subject, meshes, "seconds", "time (s)", folder / f"{name}-time.png")
    _rates(subject, found, folder / f"{name}-rates.png")
    _histories(subject, _select(found, experiment="history"), folder / f"{name}-histories.png")
    if any(m["converged"] for m in _select(found, experiment="solution").values()):
        _solution(subject, Result(folder / f"{name}.h5"), folder / f"{name}-solution.png")
