"""The part of the case file that the model knows. A section or a model beyond that raises an error."""
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .mesh import Array

Section = dict[str, Any]
SECTIONS = {"Mesh", "Discretization", "Materials", "Boundaries", "Sources", "Receivers", "Initial values", "Time",
            "Integrator", "Partition", "Absorbing layer", "Solver", "Output"}
FUNCTIONS = {name: getattr(np, name) for name in "sin cos tanh exp sqrt abs pi where".split()} | {
    "min": np.minimum, "max": np.maximum}


def read_case(path: Path, settings: Mapping[str, object] = {}) -> Section:
    """`settings` are as for --set."""
    stack: list[Section] = [{}]
    for line in path.read_text().replace("\\\n", "").splitlines():
        word, _, rest = line.split("#")[0].strip().partition(" ")
        if word == "subsection":
            stack.append(stack[-1].setdefault(rest, {}))
        elif word == "end":
            stack.pop()
        elif word == "set":
            name, value = rest.split("=", 1)
            stack[-1][name.strip()] = value.strip()
    case = stack[0]
    for setting, new_value in settings.items():
        *sections, name = setting.split("/")
        node = case
        for section in sections:
            node = node.setdefault(section, {})
        node[name] = str(new_value)
    if unknown := set(case) - SECTIONS:
        raise NotImplementedError(unknown)
    if "File" in case["Mesh"]:
        case["Mesh"]["File"] = path.parent / case["Mesh"]["File"]
    return case


def numbers(text: str) -> Array:
    return np.array(text.split(","), float)


def to_numpy(text: str) -> str:
    """Knows `a || b ? c : d` only outside brackets."""
    if choice := re.fullmatch(r"([^?]*)\?([^?:]*):(.*)", text):
        return f"where({', '.join(map(to_numpy, choice.groups()))})"
    return " | ".join(f"({part})" for part in text.replace("^", "**").split("||"))


def formula(text: str) -> Callable[..., Array]:
    """A function of x, whose first index is the axis, and of t."""
    code = compile(to_numpy(text), "formula", "eval")

    def value(x: Array, t: float = 0) -> Array:
        return np.broadcast_to(eval(code, FUNCTIONS | dict(zip("xyz", x), t=t)), x.shape[1:])
    return value


def wavelet(data: Section, default: str) -> Callable[[Any], Any]:
    def ricker(t: Any) -> Any:
        frequency = float(data["Frequency"])
        q = (np.pi * frequency * (t - float(data.get("Delay", 1.2 / frequency)))) ** 2
        return (1 - 2 * q) * np.exp(-q)

    signal = formula(data.get("Signal", "1"))
    known: dict[str, Callable[[Any], Any]] = {"none": lambda t: 1, "ricker": ricker,
                                              "formula": lambda t: signal(np.zeros(3), t)}
    return known[data.get("Wavelet", default)]


def at_depth(case: Section, instance: Section, x: Array) -> Array:
    """Knows `Depth` in a 2D box with a `Surface`."""
    if "Depth" not in instance:
        return x
    (left, _), (right, _), (columns, _) = (numbers(case["Mesh"][name]) for name in ("Lower", "Upper", "Cells"))
    vertices = np.linspace(left, right, int(columns) + 1)
    top = np.interp(x[0], vertices, formula(case["Mesh"]["Surface"])(vertices[None]))
    return np.array([x[0], top - float(instance["Depth"])])


def receivers(case: Section) -> dict[str, Array]:
    """Their positions, by the names of their columns."""
    found = {}
    for name, receiver in case.get("Receivers", {}).items():
        if receiver.get("Model") == "line":
            line = np.linspace(numbers(receiver["From"]), numbers(receiver["To"]), int(receiver["Count"]))
            found.update({f"{name}_{k}": at_depth(case, receiver, x) for k, x in enumerate(line)})
        else:
            found[name] = at_depth(case, receiver, numbers(receiver["Position"]))
    return found


def by_group(instances: Section, groups: Array, names: dict[str, int]) -> Iterator[tuple[Section, Array]]:
    """Each instance, with a mask of the cells or faces that it takes."""
    rest = np.ones(len(groups), bool)
    for name in sorted(instances, key=lambda name: name == "default"):
        taken = rest if name == "default" else groups == (names[name] if name in names else int(name))
        rest = rest & ~taken
        yield instances[name], taken
