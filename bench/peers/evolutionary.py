"""The four-investor evolutionary market in Numba, under random regimes.

It is written for speed as Hamlet's model is: two prices are solved for in place of four wealths, present values are in
closed form, and the filter takes one exponential. Nothing is allocated in a step.
"""
import json
import math
import sys
import time

import numpy as np
from numba import njit

DT, R, C, M, BETA, A_F, A_TF, L = 0.01, 0.1, 0.33, 0.55, 0.2, 0.25, 0.25, 200
MU = np.array([[1.25, 0.2], [1.75, 0.7]])
ALPHA = np.array([1.2, 1.5])
STAY = np.exp(-np.array([0.25, 1.5]) * DT)
OPENING = np.array([[0.43, 0.46], [0.43, 0.46], [0.36, 0.38], [0.36, 0.38]])

P = np.array([[STAY[0], 1 - STAY[0]], [1 - STAY[1], STAY[1]]])
GROWTH = math.exp(R * DT) * np.eye(2)
B = np.linalg.solve(GROWTH - (1 - ALPHA * DT)[:, None] * P, (1 - ALPHA * DT) * DT)
A = np.array([np.linalg.solve(GROWTH - P, ALPHA * mu * DT * (DT + P @ B)) for mu in MU])


@njit(error_model="numpy", inline="always")
def g(x):
    return 0.5 + math.atan(x) / math.pi


@njit(error_model="numpy", inline="always")
def speculate(a, x0, x1, price, wealth):
    g0, g1 = g(a * x0), g(a * x1)
    u0, u1 = g0 / (g0 + g1), g1 / (g0 + g1)
    risky = g(a * wealth * (u0 * x0 / price[0] + u1 * x1 / price[1]))
    return u0 * risky, u1 * risky


@njit(error_model="numpy")
def simulate(normals, uniforms):
    replicates, steps, _ = normals.shape
    final = np.empty((replicates, 4))
    history = np.empty((steps + 1, 2))
    weight, holding = np.empty((4, 2)), np.empty((4, 2))
    wealth, cash, income = np.empty(4), np.empty(4), np.empty(4)
    d, p, price, gap = np.empty(2), np.empty(2), np.empty(2), np.empty(2)
    regime = np.empty(2, np.int64)
    for run in range(replicates):
        wealth[:] = 3.0
        for k in range(2):
            d[k], p[k], regime[k] = MU[k, 0], 6 / 7, 0
            price[k] = history[0, k] = 3 * OPENING[:, k].sum()
            holding[:, k] = 3 * OPENING[:, k] / price[k]
        cash[:] = 3 * (1 - OPENING[:, 0] - OPENING[:, 1])
        for n in range(steps):
            for k in range(2):
                old, s = d[k], regime[k]
                gap[k] = p[k] * (A[k, 0] + B[0] * old) + (1 - p[k]) * (A[k, 1] + B[1] * old) - price[k]
                w = math.sqrt(DT) * normals[run, n, k]
                change = ALPHA[s] * (MU[k, s] - old) * DT + BETA * math.sqrt(old) * w + BETA**2 * (w * w - DT) / 4
                d[k] = max(1e-12, old + change)
                if uniforms[run, n, k] > STAY[s]:
                    regime[k] = 1 - s
                high = d[k] - old - ALPHA[0] * (MU[k, 0] - old) * DT
                low = d[k] - old - ALPHA[1] * (MU[k, 1] - old) * DT
                odds = math.exp(min(700.0, (high * high - low * low) / (2 * BETA**2 * old * DT)))
                updated = p[k] / (p[k] + (1 - p[k]) * odds)
                p[k] = updated * STAY[0] + (1 - updated) * (1 - STAY[1])
            y0, y1 = d[0] / price[0], d[1] / price[1]
            weight[0, 0], weight[0, 1] = y0 / (R + y0 + y1), y1 / (R + y0 + y1)
            y0 = (p[0] * MU[0, 0] + (1 - p[0]) * MU[0, 1]) / price[0]
            y1 = (p[1] * MU[1, 0] + (1 - p[1]) * MU[1, 1]) / price[1]
            weight[1, 0], weight[1, 1] = y0 / (R + y0 + y1), y1 / (R + y0 + y1)
            weight[2, 0], weight[2, 1] = speculate(A_F, gap[0], gap[1], price, wealth[2])
            if n < L:
                weight[3, 0], weight[3, 1] = speculate(A_F, gap[0], gap[1], price, wealth[3])
            else:
                x0, x1 = math.log(price[0] / history[n - L, 0]), math.log(price[1] / history[n - L, 1])
                weight[3, 0], weight[3, 1] = speculate(A_TF, x0, x1, price, wealth[3])

            a00, a01, a10, a11, b0, b1, money = 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0
            for i in range(4):
                paid = max(M, C * wealth[i]) if wealth[i] > 0 else 0.0
                income[i] = cash[i] + DT * (R * cash[i] + holding[i, 0] * d[0] + holding[i, 1] * d[1] - paid)
                money += income[i]
                a00 -= weight[i, 0] * holding[i, 0]
                a01 -= weight[i, 0] * holding[i, 1]
                a10 -= weight[i, 1] * holding[i, 0]
                a11 -= weight[i, 1] * holding[i, 1]
                b0 += weight[i, 0] * income[i]
                b1 += weight[i, 1] * income[i]
            determinant = a00 * a11 - a01 * a10
            price[0], price[1] = (b0 * a11 - a01 * b1) / determinant, (a00 * b1 - b0 * a10) / determinant
            stake0, stake1, saved, survivors, fails = 0.0, 0.0, 0.0, 0, False
            for i in range(4):
                provisional = income[i] + holding[i, 0] * price[0] + holding[i, 1] * price[1]
                fails |= wealth[i] > 0 and provisional <= 0
                wealth[i] = max(provisional, 0.0)
                survivors += wealth[i] > 0
                cash[i] = (1 - weight[i, 0] - weight[i, 1]) * wealth[i]
                stake0 += weight[i, 0] * wealth[i]
                stake1 += weight[i, 1] * wealth[i]
                saved += cash[i]
            if survivors == 0:
                break
            for i in range(4):
                holding[i, 0], holding[i, 1] = weight[i, 0] * wealth[i] / stake0, weight[i, 1] * wealth[i] / stake1
            if fails and min(price[0], price[1], money) > 0:
                for i in range(4):
                    cash[i] *= money / saved
                    wealth[i] = cash[i] + holding[i, 0] * price[0] + holding[i, 1] * price[1]
            elif fails:
                price[0], price[1] = stake0, stake1
            history[n + 1, 0], history[n + 1, 1] = price[0], price[1]
            if survivors == 1 or min(price[0], price[1]) < 1e-12:
                break
        final[run] = wealth
    return final


def ensemble(replicates, steps):
    """NumPy's ziggurat is faster than Numba's sampler, so noise is drawn beforehand, a few runs at a time."""
    random = np.random.Generator(np.random.SFC64(1))
    shape = (10, steps, 2)
    return np.concatenate([simulate(random.standard_normal(shape), random.random(shape)) for _ in range(replicates // 10)])


replicates, steps = map(int, sys.argv[1:3])
ensemble(10, 10)
times = []
for _ in range(3):
    start = time.process_time()
    final = ensemble(replicates, steps)
    times.append(time.process_time() - start)
print(json.dumps({"seconds": min(times), "values": final.T.tolist()}))
