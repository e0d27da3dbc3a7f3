"""Writes records of the buildings in rough.py, and prints what is true of each. Usage: families.py REFERENCE FOLDER FIRST_SEED COUNT"""
import json
import sys

import numpy as np

reference, folder, first, count = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
sys.path.insert(0, reference)
import rough

LOSS, NOISE = 0.2, 0.05
LOADS = {"base": (rough.shaken, 60, 200), "wind": (rough.ambient, 600, 100)}

cases = []
for f, (family, build) in enumerate(rough.FAMILIES.items()):
    for l, (load, (record, seconds, rate)) in enumerate(LOADS.items()):
        for seed in range(first, first + count):
            rng = np.random.default_rng([seed, f, l])
            n = 4 + seed % 3
            m, k, storey = rng.uniform(800, 1300, n), rng.uniform(1.5e6, 2.5e6, n), int(rng.integers(n))
            paths = {}
            for state, loss in (("baseline", 0), ("healthy", 0), ("damaged", LOSS)):
                samples = record(rng, build(m, k, loss * np.eye(n)[storey]), seconds)
                paths[state] = f"{folder}/{family}-{load}-{seed}-{state}.npy"
                np.save(paths[state], samples + NOISE * samples.std(0) * rng.standard_normal(samples.shape))
            masses = (m * rng.uniform(0.9, 1.1, n)).tolist()
            cases.append(dict(family=family, load=load, seed=seed, rate=rate, masses=masses, storey=storey + 1, loss=LOSS, **paths))
json.dump(cases, sys.stdout)
