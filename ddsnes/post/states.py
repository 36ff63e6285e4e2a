"""Pictures of a field: profiles in 1D, maps in 2D, slices in 3D, and their animation."""

from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..io import calendar
from ..io.result import Result
from .canvas import figure, label
from .info import axes_of, dates_of

MOST_PROFILES, MOST_FRAMES = 7, 120


def _spaced(count: int, most: int) -> list[int]:
    return np.unique(np.linspace(0, count - 1, most).round().astype(int)).tolist()


def _when(result: Result, index: int) -> str:
    if (moments := dates_of(result, result.t[[index]])) is not None:
        return calendar.as_text(moments)[0].removesuffix(":00").removesuffix(" 00:00")
    units = result.units("t")
    return f"t = {result['t', index]:.4g}" + ("" if units == "1" else f" {units}")


def _views(result: Result, field: str, index: int) -> list[tuple[list[str], str, Any]]:
    """Each panel's axes, title and values. In 3D, the planes through the middle."""
    axes = axes_of(result)
    if len(axes) < 3:
        return [(axes, "", result[field, index])]
    views = []
    for place, cut in enumerate(axes[::-1]):
        middle = len(result[cut]) // 2
        values = result[(field, index, *[slice(None)] * place, middle)]
        views.append(([a for a in axes if a != cut], f"{cut} = {result[cut, middle]:.3g}", values))
    return views


def _profile(panel: Any, result: Result, field: str, index: int, **style: Any) -> None:
    (axis,) = axes_of(result)
    pair = [(result[axis], label(result, axis)), (result[field, index], label(result, field))]
    (x, x_label), (y, y_label) = pair[::-1] if axis == "z" else pair  # a soil column stands up
    panel.plot(x, y, label=_when(result, index), **style)
    panel.set(xlabel=x_label, ylabel=y_label)


def _edges(centres: Any) -> tuple[float, float]:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return centres[0] - half, centres[-1] + half


def _maps(result: Result, field: str, index: int, limits: tuple[float, float]) -> Any:
    views = _views(result, field, index)
    size = (4.2, 3.9)
    if len(views) == 1:
        width, height = (np.ptp(_edges(result[axis])) for axis in views[0][0])
        size = (6.2, 1 + 4.4 * np.clip(height / width, 0.35, 1))
    picture = figure(columns=len(views), size=size)
    panels = list(picture.axes)
    for panel, (axes, title, values) in zip(panels, views, strict=True):
        extent = [end for axis in axes for end in _edges(result[axis])]
        ratio = (extent[1] - extent[0]) / (extent[3] - extent[2])
        aspect = "equal" if 0.25 < ratio < 4 else "auto"
        image = panel.imshow(values, origin="lower", extent=extent, aspect=aspect)
        image.set_clim(*limits)
        panel.set(xlabel=label(result, axes[0]), ylabel=label(result, axes[1]), title=title)
    picture.colorbar(image, ax=panels, label=label(result, field), shrink=0.85)
    picture.suptitle(_when(result, index))
    return picture


def _limits(result: Result, field: str, indices: list[int]) -> tuple[float, float]:
    shown = [(v.min(), v.max()) for i in indices for *_, v in _views(result, field, i)]
    low, high = np.min(shown), np.max(shown)
    return (low, high) if low < high else (low - 0.5, high + 0.5)


def state(result: Result, field: str, time: float | None) -> Any:
    t = result.t
    index = len(t) - 1 if time is None else int(np.abs(t - time).argmin())
    if len(axes_of(result)) > 1:
        return _maps(result, field, index, _limits(result, field, [index]))
    from matplotlib import colormaps

    picture = figure(size=(6.6, 4.2))
    indices = _spaced(len(t), MOST_PROFILES) if time is None else [index]
    for shade, each in zip(np.linspace(0.85, 0, len(indices)), indices, strict=True):
        _profile(picture.axes[0], result, field, each, color=colormaps["viridis"](shade))
    picture.legend(loc="outside right upper")
    return picture


def animate(result: Result, field: str, path: Path) -> None:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image  # matplotlib depends on it

    indices = _spaced(len(result.t), MOST_FRAMES)
    low, high = _limits(result, field, indices)
    frames = []
    for index in indices:
        if len(axes := axes_of(result)) > 1:
            picture = _maps(result, field, index, (low, high))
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
