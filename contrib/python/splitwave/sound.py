"""Pictures of what Output/WAV and Output/Room acoustics write. It needs Matplotlib."""
import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .plots import MOST_CURVES, new_figure
from .results import Series

PANELS_IN_A_ROW = 2


def spread(count: int) -> list[int]:
    """Of many receivers, some at even intervals."""
    return [round(k) for k in np.linspace(0, count - 1, min(count, MOST_CURVES))]


def draw_frequency_response(axes: Any, response: Series) -> None:
    chosen = spread(len(response.names))
    curves = axes.semilogx(response.times, response.values[:, chosen], linewidth=1)
    for label, k in zip(axes.legend(curves, ["?"] * len(curves)).get_texts(), chosen):
        label.set(text=response.names[k], parse_math=False)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "235" else "")
    axes.set(xlabel="frequency, Hz", ylabel="level, dB")
    axes.grid(which="both", alpha=0.3)


def draw_decay(axes: Any, decay: Series, receiver: int, n_receivers: int) -> None:
    n_bands = len(decay.names) // n_receivers
    for column in range(receiver * n_bands, (receiver + 1) * n_bands):
        name, band, unit = decay.names[column].rsplit(" ", 2)
        axes.plot(decay.times, decay.values[:, column], linewidth=1, label=f"{band} {unit}")
        axes.set_title(name, parse_math=False)
    axes.legend()
    axes.set(xlabel="t, s", ylabel="energy to come, dB", ylim=(-65, 2))
    axes.grid(alpha=0.3)


def plot_frequency_response(response: Series) -> Figure:
    figure = new_figure(8, 3.5)
    draw_frequency_response(figure.subplots(), response)
    return figure


def plot_decay(decay: Series, n_receivers: int) -> Figure:
    """A panel for each receiver, with a curve for each octave."""
    chosen = spread(n_receivers)
    n_rows = math.ceil(len(chosen) / PANELS_IN_A_ROW)
    figure = new_figure(8, 3.5 * n_rows)
    for panel, receiver in enumerate(chosen, 1):
        draw_decay(figure.add_subplot(n_rows, min(len(chosen), PANELS_IN_A_ROW), panel), decay, receiver, n_receivers)
    return figure
