"""The three-rule currency market in Numba. Usage: fx_market.py RUNS STEPS REPEATS. Each run's noise is drawn beforehand
with NumPy's ziggurat, which is faster than Numba's own. Prints the least CPU time and each run's mean absolute change."""
import json
import sys
import time

import numpy as np
from fx_filter import IDENTITY, predict, update
from numba import njit


@njit(fastmath=True)
def mean_absolute_change(steps, noise):
    variance = np.exp(-10.0)
    m, c = (0.0, 0.0, 0.0, 0.0), IDENTITY
    s = previous = parity = short = medium = long = total = 0.0
    for t in range(steps + 1):
        d = s - previous
        total += abs(d)
        if t > 0:
            m, c, _, _, _ = update(m, c, s)
        a = 5 * (d * np.sign(short) - (short - d) ** 2)
        b = 5 * (d * np.sign(medium) - (medium - d) ** 2)
        g = 5 * (d * np.sign(long) - (long - d) ** 2)
        top = max(a, b, g)
        a, b, g = np.exp(a - top), np.exp(b - top), np.exp(g - top)
        short, medium, long = 0.9 * d, -0.2 * (s - m[0]), -0.2 * (s - parity)
        previous = s
        s += (a * short + b * medium + g * long) / (a + b + g) + 0.1 * noise[2 * t]
        parity += 0.1 * noise[2 * t + 1]
        m, c = predict(m, c, 0.9, 0.9, variance, variance, variance)
    return total / (steps + 1)


runs, steps, repeats = map(int, sys.argv[1:4])
generator = np.random.Generator(np.random.SFC64(1))
buffer = np.empty(2 * steps + 2)
mean_absolute_change(steps, generator.standard_normal(out=buffer))
best = float("inf")
for _ in range(repeats):
    start = time.process_time()
    values = [mean_absolute_change(steps, generator.standard_normal(out=buffer)) for _ in range(runs)]
    best = min(best, time.process_time() - start)
print(json.dumps({"seconds": best, "values": values}))
