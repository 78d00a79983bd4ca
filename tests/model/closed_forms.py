"""Exact solutions."""
import numpy as np
from scipy.special import roots_legendre

from .case import Section, wavelet
from .mesh import Array


def point_source_in_plane(source: Section, distance: float, times: Array, speed: float, density: float) -> Array:
    """The wavelet, which starts at t = 0, convolved with the Green's function of the whole plane.

    With a lag of r/c cosh(angle), that is density / (2 pi) times the integral of s(t - lag) over the angle.
    """
    nodes, weights = roots_legendre(400)
    widest = np.arccosh(np.maximum(speed * times / distance, 1))
    lags = distance / speed * np.cosh(np.outer(widest, (nodes + 1) / 2))
    integrals = wavelet(source, "ricker")(times[:, None] - lags) @ weights * widest / 2
    return np.asarray(float(source.get("Amplitude", 1)) * density / (2 * np.pi) * integrals)
