"""Closed forms by frequency, with time as exp(i omega t)."""
from pathlib import Path

import numpy as np

from harness import ricker


def filtered(times, frequency, response):
    """A Ricker wavelet, through a response that is a function of the frequency."""
    step, count = times[1] - times[0], 8 * len(times)
    frequencies = np.fft.rfftfreq(count, step)
    spectrum = np.fft.rfft(ricker(step * np.arange(count), frequency))
    heard = (frequencies > 0) & (frequencies < 5 * frequency)
    spectrum[heard] *= response(frequencies[heard])
    return np.fft.irfft(spectrum * heard, count)[:len(times)]


def constant_q(q, reference, speed=1):
    """Kjartansson's wave number."""
    gamma = np.arctan(1 / q) / np.pi
    return lambda f: 2 * np.pi * f / speed * (f / reference) ** -gamma * (1 - 1j * np.tan(np.pi * gamma / 2))


def power_law(decibels, power, reference, speed=1):
    """The wave number, with the dispersion that Kramers and Kronig's relations give."""
    def wave_number(f):
        ratio, alpha = f / reference, decibels * np.log(10) / 20
        shift = -2 / np.pi * ratio * np.log(ratio) if power == 1 else np.tan(np.pi * power / 2) * (ratio**power - ratio)
        return 2 * np.pi * f / speed + alpha * (shift - 1j * ratio**power)
    return wave_number


def resonator(resistance, quality, frequency):
    """The impedance of a mass on a spring."""
    return lambda f: resistance + 1j * quality * (f / frequency - frequency / f)


def write_impedance(name, impedance, lowest, highest, header="frequency,real,imaginary"):
    frequencies = np.geomspace(lowest, highest, 120)
    values = impedance(frequencies) + 0j * frequencies
    np.savetxt(name, np.transpose([frequencies, values.real, values.imag]), delimiter=",", header=header, comments="")
    return Path(name).resolve()
