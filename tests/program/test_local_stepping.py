import re

import numpy as np
import pytest

from harness import ROOT, SQUARE, TESTS, Run, box, compare, distance

LOCAL = {"Integrator/Model": "local stepping", "Output/Snapshots": 0}
LEAPFROG = {"Integrator/Model": "leapfrog", "Time/Step": "auto"}
SLIVER = {"Mesh/File": TESTS / "meshes/sliver.geo", "Mesh/Numbers": "h: 0.1", "Materials/default/Kappa": 1}
PLATE = SLIVER | {"Mesh/Numbers": "dim: 3, h: 0.2", "Discretization/Degree": 1}
RANDOM = {"Initial values/U": "1e-3*random(x, y, z, 1)", "Initial values/V": "random(x, y, z, 2)"}
CONTRAST = {"Materials/default/Model": "formula", "Materials/default/Kappa": "x + 0.3*y < 0.9 ? 1 : 100"}
SHOT = {"Sources/s/Position": "0.45, 0.52", "Sources/s/Frequency": 2, "Time/End": 2,
        "Receivers/a/Position": "0.62, 0.33", "Receivers/b/Position": "0.3, 0.71"}

# A mild block and a very fast strip, each of which runs out to the boundary.
BLOCKS = box(2, 16) | SHOT | {"Materials/default/Model": "formula", "Time/Step": 0.0025,
                              "Materials/default/Speed": "1 + 1.9*(x > 0.625)*(y > 0.5) + 20*(y > 0.25)*(y < 0.3125)"}
WALLS = {"Boundaries/default/Model": "absorbing"}
LAYER = {"Absorbing layer/Model": "pml", "Absorbing layer/Sides": "left, right, bottom, top",
         "Absorbing layer/Thickness": 0.25}
LOSSY = {"Materials/default/Q": 20, "Materials/default/Reference frequency": 2}
POROUS = {"Boundaries/default/Model": "porous", "Boundaries/default/Flow resistivity": 20,
          "Boundaries/default/Thickness": 0.1}
VARYING = WALLS | {"Materials/default/Sampling": "exact",
                   "Materials/default/Speed": f"({BLOCKS['Materials/default/Speed']}) * (1 - 0.2*sin(9*x)^2)"}
SURROUNDINGS = {"rigid": {}, "walls": WALLS, "layer": LAYER, "attenuation": LOSSY, "porous": POROUS,
                "lossy layer": LOSSY | LAYER, "varying": VARYING}


def treated(run):
    return re.search(r"Treated: +(.*)", run.log)[1]


def has_both_filters(run):
    return "Chebyshev" in treated(run) and "implicitly" in treated(run)


def trace_distance(run, reference):
    found, expected = run.series(), reference.series()
    return max(distance(found[name], np.interp(found["t"], expected["t"], expected[name]))
               for name in found if name != "t")


@pytest.mark.parametrize("case", [SLIVER, PLATE, SLIVER | CONTRAST | {"Discretization/Degree": 1},
                                  box(2, 10) | CONTRAST, BLOCKS | {"Sources/s/Amplitude": 0, "Time/Step": "auto"}],
                         ids=["sliver", "plate", "sliver and contrast", "contrast", "blocks"])
def test_energy_of_random_data_is_conserved(case):
    case = case | LOCAL | RANDOM
    step = float(re.search(r"steps of (\S+)", Run(case | {"Time/End": 100}, "--validate").log)[1])
    first, last = (Run(case | {"Time/Step": step, "Time/End": count * step}) for count in (1, 20000))
    assert "no cells" not in treated(last) and "grows" not in last.errors
    assert last["modified_energy"] == pytest.approx(first["modified_energy"], rel=1e-9)
    given = Run(case | LEAPFROG | {"Time/End": 1e-9}).series("energy.csv")["energy"][0]
    assert last.series("energy.csv")["energy"].max() < given / (1 - 0.98**2)  # Leapfrog's own bound.


@pytest.mark.parametrize("thickness", [1e-3, 1e-5])
def test_single_precision_is_stable_and_close_on_slivers(thickness):
    case = SLIVER | LOCAL | {"Mesh/Numbers": f"h: 0.1, thickness: {thickness}", "Time/Step": 0.004, "Time/End": 40,
                             "Initial values/U": "cos(pi*x)*cos(pi*y)", "Receivers/a/Position": "0.1, 0.2"}
    single = Run(case | {"Discretization/Precision": "single"})
    assert single.errors == "" and trace_distance(single, Run(case)) < 1e-3


@pytest.mark.parametrize("surroundings", SURROUNDINGS)
def test_traces_are_those_of_the_other_integrators(surroundings):
    case = BLOCKS | LOCAL | SURROUNDINGS[surroundings]
    run = Run(case)
    # A layer's strength depends on the step, so it needs a reference that can take the same.
    reference = {"Integrator/Model": "crank nicolson"} if "layer" in surroundings else LEAPFROG
    assert has_both_filters(run) and trace_distance(run, Run(case | reference)) < 3e-3


@pytest.mark.parametrize("surroundings", ["walls", "layer", "attenuation", "porous", "lossy layer"])
def test_random_data_die_away_through_treated_cells(surroundings):
    inside = {"Initial values/V": "random(x, y, z, 2) * (abs(x - 0.5) < 0.24) * (abs(y - 0.5) < 0.24)",
              "Sources/s/Amplitude": 0}
    run = Run(BLOCKS | LOCAL | inside | SURROUNDINGS[surroundings] | {"Time/End": 20})
    energy = run.series("energy.csv")["energy"]
    assert has_both_filters(run) and energy[-20:].max() < energy[len(energy) // 2:][:20].max() < energy[0]


@pytest.mark.parametrize("case", [BLOCKS | WALLS, BLOCKS | LAYER, PLATE | RANDOM | {"Time/End": 2}],
                         ids=["walls", "layer", "plate"])
def test_result_does_not_depend_on_the_ranks(case):
    one, three = (Run(case | LOCAL, ranks=ranks) for ranks in (1, 3))
    assert treated(one) == treated(three) and compare(three, one)["relative_l2_u"] < 1e-10


@pytest.mark.parametrize("surroundings", ["walls", "layer", "porous", "lossy layer", "varying"])
def test_resumed_run_goes_on_as_if_it_had_not_stopped(surroundings):
    case = BLOCKS | LOCAL | SURROUNDINGS[surroundings]
    Run(case | {"Time/End": 1}, output="out")
    assert compare(Run(case, "--resume", output="out", ranks=2), Run(case))["relative_l2_u"] < 1e-10


def test_automatic_run_is_extended_by_little_and_then_by_much():
    case = SLIVER | SHOT | LOCAL
    for end in 1, 1.00001, 2:
        run = Run(case | {"Time/End": end}, "--resume", output="out")
    assert run.errors == "" and trace_distance(run, Run(case)) < 3e-3


def test_crack_takes_an_ordinary_step():
    settings = [ROOT / "prm/crack.prm", "--set", "Mesh/Numbers=h: 0.15, gap: 0.003", "--set", "Time/End=4", "--set"]
    run, plain = (Run(*settings, f"Integrator/Model={model}") for model in ("local stepping", "leapfrog"))
    assert run["time_step"] > 20 * plain["time_step"] and trace_distance(run, plain) < 0.01
    assert "Sooner:     Integrator/Model = local stepping" in plain.log and "Sooner" not in run.log
    assert run.errors == plain.errors == ""


@pytest.mark.parametrize("step", ["auto", 0.005])
def test_uniform_mesh_gets_leapfrog(step):
    case = SQUARE | {"Time/Step": step, "Time/End": 10}
    run, plain = Run(case | LOCAL), Run(case | {"Integrator/Model": "leapfrog"})
    assert "no cells" in treated(run) and compare(run, plain)["relative_l2_u"] == 0
    assert "Sooner" not in plain.log
    assert "Sooner:     Integrator/Model = leapfrog" in Run(case, "--validate").log


@pytest.mark.parametrize("step", [0.02, 0.05, 0.3])
def test_numeric_step_treats_all_cells_if_it_must(step):
    run = Run(SQUARE | LOCAL | RANDOM | {"Time/Step": step, "Time/End": 1000 * step})
    assert treated(run).startswith("72 cells") and run.errors == ""


def test_wavelet_shortens_the_step():
    run = Run(SLIVER | SHOT | LOCAL | {"Sources/s/Frequency": 8}, "--validate")
    assert "frequency" in run.log and float(re.search(r"steps of (\S+)", run.log)[1]) <= 1 / 480


def test_dispersion_is_removed():
    case = SLIVER | SHOT | LOCAL | {"Time/End": 6}
    exact = Run(case | LEAPFROG)
    assert trace_distance(Run(case | {"Time/Dispersion": "remove"}), exact) < trace_distance(Run(case), exact) / 4


def test_later_shot_of_a_survey_is_a_run_of_its_own():
    case = BLOCKS | LOCAL | POROUS | {"Time/End": 1}
    line = {"Shots/Model": "line", "Shots/From": "0.8, 0.8", "Shots/To": case["Sources/s/Position"], "Shots/Count": 2}
    survey = Run(case | line | {"Sources/s/Position": None})
    survey.directory /= "shot-0002"
    assert trace_distance(survey, Run(case)) < 1e-10
