"""The peer of shot.py in Devito's finite differences. It reads a shot as JSON, and prints its traces and its time.

Lengths are in metres and times in milliseconds, with depth running down, as in Devito's seismic examples.
"""
import json
import sys
import time

import numpy as np
from examples.seismic import AcquisitionGeometry, Model
from examples.seismic.acoustic import AcousticWaveSolver

ORDER = 16


def main() -> None:
    shot = json.loads(sys.argv[1])
    spacing, step = shot["spacing"], shot["step"]
    ground = Model(origin=(0, 0), spacing=(spacing,) * 2, shape=[round(side / spacing) + 1 for side in shot["size"]],
                   vp=shot["speed"], space_order=ORDER, dt=step, fs=True, bcs="damp",
                   nbl=round(shot["layer"] / spacing))
    points = AcquisitionGeometry(ground, np.array(shot["receivers"]), np.array([shot["source"]]), 0, shot["end"],
                                 src_type="Ricker", f0=shot["frequency"], t0w=shot["delay"],
                                 interpolation="sinc", r=ORDER // 2)
    points.resample(step)
    solver = AcousticWaveSolver(ground, points, space_order=ORDER)
    solver.op_fwd(None).cfunction  # Compiles, which a survey would do only once.
    start = time.perf_counter()
    record, *_ = solver.forward(dt=step)
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "traces": record.data[:-2].tolist()}))  # It does not fill the last rows.


if __name__ == "__main__":
    main()
