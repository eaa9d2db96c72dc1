"""Evaluations of the loss J of the Franke-Westerhoff model with a random-walk value: Numba simulates, and NumPy takes
the nine moments. Usage: moments.py STEPS SEEDS EVALUATIONS REPEATS NOISE, where NOISE is "kept" to draw it once, or
"redrawn" to draw it from the same seed at every point. The observed returns, the parameters and the weights come as JSON on
standard input. Prints the least CPU time, the observed moments, and J at those parameters for each seed."""
import json
import sys
import time

import numpy as np
from numba import njit


@njit(fastmath=True)
def simulate(parameters, noise):
    phi, chi, sigma_f, sigma_c, alpha_0, alpha_n, alpha_p, mu_p, sigma_p = parameters
    drift, spread = mu_p / 250, sigma_p / np.sqrt(250)
    returns = np.zeros(len(noise) + 1)
    price, previous, value, share = 0.0, 0.0, 0.0, 0.5
    for t in range(len(noise)):
        gap = value - price
        fundamentalist = phi * gap + sigma_f * noise[t, 0]
        chartist = chi * (price - previous) + sigma_c * noise[t, 1]
        attraction = alpha_0 + alpha_n * (2 * share - 1) + alpha_p * gap * gap
        previous = price
        price += 0.01 * (share * fundamentalist + (1 - share) * chartist)
        share = 1 / (1 + np.exp(-attraction))
        value += drift + spread * noise[t, 2]
        returns[t + 1] = 100 * (price - previous)
    return returns


def autocorrelations(deviations, lags):
    squares = deviations @ deviations
    return [deviations[lag:] @ deviations[:-lag] / squares for lag in lags]


def moments(returns):
    sizes = np.abs(returns)
    count = int(0.05 * len(sizes))
    top = np.partition(sizes, -count - 1)[-count - 1 :]
    hill = 1 / np.log(top[1:] / top[0]).mean()
    mean = sizes.mean()
    first = autocorrelations(returns - returns.mean(), [1])
    return np.array([*first, mean, hill, *autocorrelations(sizes - mean, [1, 5, 10, 25, 50, 100])])


steps, seeds, evaluations, repeats = map(int, sys.argv[1:5])
given = json.load(sys.stdin)
observed = moments(np.array(given["returns"]))
weights = np.array(given["weights"]).reshape(9, 9)
start = np.array(given["parameters"])
generator = np.random.Generator(np.random.SFC64(1))


def loss(parameters, noise):
    errors = moments(simulate(parameters, noise)) - observed
    return errors @ weights @ errors


losses = [loss(start, generator.standard_normal((steps, 3))) for _ in range(seeds)]
noise = generator.standard_normal((steps, 3))
points = start * generator.uniform(0.95, 1.05, (evaluations, 9))
best = float("inf")
for _ in range(repeats):
    began = time.process_time()
    for point in points:
        if sys.argv[5] == "redrawn":
            np.random.Generator(np.random.SFC64(2)).standard_normal(out=noise)
        loss(point, noise)
    best = min(best, time.process_time() - began)
print(json.dumps({"seconds": best, "observed": observed.tolist(), "losses": losses}))
