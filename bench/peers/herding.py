"""The Franke-Westerhoff model in Numba. Usage: herding.py RUNS STEPS REPEATS NOISE, where NOISE is "numba" to draw in
the loop, or "numpy" to draw each run's noise beforehand with NumPy's faster ziggurat. Prints the least CPU time and
each run's mean |r|."""
import json
import sys
import time

import numpy as np
from numba import njit


@njit(fastmath=True)
def mean_absolute_return(steps, noise):
    price, previous, share, total = 0.0, 0.0, 0.5, 0.0
    for t in range(steps):
        if noise is None:
            first, second = np.random.standard_normal(), np.random.standard_normal()
        else:
            first, second = noise[2 * t], noise[2 * t + 1]
        fundamentalist = 0.12 * -price + 0.758 * first
        chartist = 1.5 * (price - previous) + 2.087 * second
        attraction = -0.327 + 1.79 * (2 * share - 1) + 18.43 * price * price
        previous = price
        price += 0.01 * (share * fundamentalist + (1 - share) * chartist)
        share = 1 / (1 + np.exp(-attraction))
        total += abs(100 * (price - previous))
    return total / steps


@njit
def seed_numba():
    np.random.seed(1)


runs, steps, repeats = map(int, sys.argv[1:4])
generator = np.random.Generator(np.random.SFC64(1))
buffer = np.empty(2 * steps)
draw = {"numba": lambda: None, "numpy": lambda: generator.standard_normal(out=buffer)}[sys.argv[4]]
seed_numba()
mean_absolute_return(steps, draw())
best = float("inf")
for _ in range(repeats):
    start = time.process_time()
    values = [mean_absolute_return(steps, draw()) for _ in range(runs)]
    best = min(best, time.process_time() - start)
print(json.dumps({"seconds": best, "values": values}))
