"""Runs Splitwave, the solver for acoustic waves, and reads its results.

    result = splitwave.run("case.prm", {"Time/End": 0.5, "Sources/s/Position": (200, 300)})
    result.times, result.traces["r"], result.summary
"""
from .commands import compare, run, validate
from .errors import ComputationError, Error, InputError, SplitwaveWarning
from .results import Result, Series, Snapshot, load

__all__ = ["ComputationError", "Error", "InputError", "Result", "Series", "Snapshot", "SplitwaveWarning", "compare",
           "load", "run", "validate"]
