"""Pictures of a field: profiles in 1D, maps in 2D, slices in 3D, and their animation."""

import warnings
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..io import calendar
from ..io.result import Result
from .canvas import figure, label
from .info import axes_of, dates_of
from .maps import maps, views_of
from .shape import is_steady

MOST_PROFILES, MOST_FRAMES = 7, 120


def _spaced(count: int, most: int) -> list[int]:
    return np.unique(np.linspace(0, count - 1, most).round().astype(int)).tolist()


def _when(result: Result, index: int) -> str:
    if is_steady(result):
        is_last = index == len(result.t) - 1 and result.status == "finished"
        return "steady state" if is_last else "on the way" if index else "first guess"
    if (moments := dates_of(result, result.t[[index]])) is not None:
        return calendar.as_text(moments)[0].removesuffix(":00").removesuffix(" 00:00")
    units = result.units("t")
    return f"t = {result['t', index]:.4g}" + ("" if units == "1" else f" {units}")


def _profile(panel: Any, result: Result, field: str, index: int, **style: Any) -> None:
    (axis,) = axes_of(result)
    pair = [(result[axis], label(result, axis)), (result[field, index], label(result, field))]
    (x, x_label), (y, y_label) = pair[::-1] if axis == "z" else pair  # a soil column stands up
    panel.plot(x, y, label=_when(result, index), **style)
    panel.set(xlabel=x_label, ylabel=y_label)


def _maps(result: Result, field: str, index: int, limits: tuple[float, float], arrows: bool) -> Any:
    picture = maps(result, field, index, limits, arrows)
    picture.suptitle(_when(result, index))
    return picture


def _limits(result: Result, field: str, indices: list[int]) -> tuple[float, float]:
    """Of the cells that are shown, and are inside the body."""
    low, high = np.inf, -np.inf
    for index, view in product(indices, views_of(result)):
        values = result[(field, index, *view.cut)]
        low, high = (
            np.fmin.reduce(values, None, initial=low),
            np.fmax.reduce(values, None, initial=high),
        )
    if low > high:
        raise InputError("the planes through the middle meet no active cell. Use ParaView.")
    return (low, high) if low < high else (low - 0.5, high + 0.5)


def state(result: Result, field: str, time: float | None, arrows: bool = False) -> Any:
    t = result.t
    index = len(t) - 1 if time is None else int(np.abs(t - time).argmin())
    if time is not None and not np.isclose(time, t[index], rtol=1e-3, atol=0):
        text = f"no state is stored at t = {time:g}, so the nearest is drawn, at t = {t[index]:g}."
        warnings.warn(text, stacklevel=2)
    if len(axes_of(result)) > 1:
        return _maps(result, field, index, _limits(result, field, [index]), arrows)
    from matplotlib import colormaps

    picture = figure(size=(6.6, 4.2))
    indices = _spaced(len(t), MOST_PROFILES) if time is None else [index]
    for shade, each in zip(np.linspace(0.85, 0, len(indices)), indices, strict=True):
        _profile(picture.axes[0], result, field, each, color=colormaps["viridis"](shade))
    picture.legend(loc="outside right upper")
    return picture


def animate(result: Result, field: str, path: Path, arrows: bool = False) -> None:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image  # matplotlib depends on it

    indices = _spaced(len(result.t), MOST_FRAMES)
    low, high = _limits(result, field, indices)
    frames = []
    for index in indices:
        if len(axes := axes_of(result)) > 1:
            picture = _maps(result, field, index, (low, high), arrows)
        else:
            picture = figure()
            _profile(picture.axes[0], result, field, index)
            span = (low - (high - low) / 20, high + (high - low) / 20)
            picture.axes[0].set(title=_when(result, index), **{f"{'xy'[axes != ['z']]}lim": span})
        canvas = FigureCanvasAgg(picture)
        canvas.draw()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB"))
    try:
        frames[0].save(path, save_all=True, append_images=frames[1:], duration=150, loop=0)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}.") from None
