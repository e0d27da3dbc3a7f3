"""Writes records of a shear building with a crack in storey 2 that opens and closes. Usage: cracks.py REFERENCE FOLDER SEED"""
import sys

import numpy as np
from scipy import signal

reference, folder, seed = sys.argv[1], sys.argv[2], int(sys.argv[3])
sys.path.insert(0, reference)
import rough

RATE, SECONDS, SUBSTEPS, NOISE = 200, 60, 10, 0.02
rng = np.random.default_rng(seed)
m, k = rng.uniform(800, 1300, 3), rng.uniform(1.5e6, 2.5e6, 3)
damping = rough.storey_springs(k / 700)


def cracked(while_open):
    ground = rough.coloured(rng, RATE * (SECONDS + 5), RATE, (0.5, 25))
    x, v, dt, floors = np.zeros(3), np.zeros(3), 1 / RATE / SUBSTEPS, []
    for step, base in enumerate(signal.resample_poly(ground, SUBSTEPS, 1)):
        drift = x - [0, x[0], x[1]]
        force = k * drift * [1, while_open if drift[1] > 0 else 1, 1]
        a = ([force[1], force[2], 0] - force - damping @ v) / m
        if step % SUBSTEPS == 0:
            floors.append(a)
        v = v + dt * (a - base)
        x = x + dt * v
    samples = np.column_stack([ground, floors])[5 * RATE:]
    return samples + NOISE * samples.std(0) * rng.standard_normal(samples.shape)


for percent in (100, 70, 40):
    np.save(f"{folder}/crack-{percent}.npy", cracked(percent / 100))
print(m.tolist())
