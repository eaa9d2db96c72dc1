"""The hybrid sampler for a trend and a cycle, in Numba: ARMS for the two coefficients, a simulation smoother for the
states, and Gibbs steps for the variances. Usage: fx_sampler.py FILTER CHAINS BURN DRAWS RUNS, with the rates as JSON on
standard input. FILTER is "loops" for a filter over 4 x 4 matrices, as one writes it for any dynamic linear model, or
"unrolled" for one written out by hand for this model. Prints, for each run with its own seeds, the CPU time and each
parameter's posterior mean, Monte Carlo error and bulk effective size."""
import json
import sys
import time

import numpy as np
from fx_filter import IDENTITY, predict, update
from numba import njit
from scipy.stats import norm, rankdata

UNROLLED = sys.argv[1] == "unrolled"
MOST = 48


@njit(fastmath=True)
def unrolled_filter(y, psi, start, shocks, gains):
    """The log-likelihood. With `gains`, it shifts the means by `start` and `shocks`, and keeps the gains and weights."""
    m, c, total = (0.0, 0.0, 0.0, 0.0), IDENTITY, 0.0
    if gains is not None:
        m = (start[0], start[1], start[2], start[3])
    for t in range(len(y)):
        m, c, e, q, k = update(m, c, y[t])
        m, c = predict(m, c, psi[0], psi[1], psi[2], psi[3], psi[4])
        if gains is None:
            total -= 0.5 * (np.log(q) + e * e / q)
        else:
            gains[t, 0], gains[t, 1], gains[t, 2], gains[t, 3], gains[t, 4] = k[0], k[1], k[2], k[3], e / q
            m = (m[0] + shocks[t, 0], m[1] + shocks[t, 1], m[2] + shocks[t, 2], m[3])
    return total


@njit(fastmath=True)
def looped_filter(y, psi, start, shocks, gains):
    G = np.array([[1.0, 1.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, psi[0], 1.0], [0.0, 0.0, psi[1], 0.0]])
    F, W = np.array([1.0, 0.0, 1.0, 0.0]), np.array([psi[2], psi[3], psi[4], 0.0])
    a, R, m, shared, half, total = np.zeros(4), np.eye(4), np.empty(4), np.empty(4), np.empty((4, 4)), 0.0
    if gains is not None:
        a[:] = start
    for t in range(len(y)):
        e, q = y[t], 0.0
        for i in range(4):
            s = 0.0
            for j in range(4):
                s += R[i, j] * F[j]
            shared[i] = s
            q += F[i] * s
            e -= F[i] * a[i]
        for i in range(4):
            k = shared[i] / q
            m[i] = a[i] + k * e
            for j in range(4):
                R[i, j] -= k * shared[j]
            if gains is not None:
                gains[t, i] = k
        for i in range(4):
            s = 0.0
            for j in range(4):
                s += G[i, j] * m[j]
                h = 0.0
                for n in range(4):
                    h += G[i, n] * R[n, j]
                half[i, j] = h
            a[i] = s
        for i in range(4):
            for j in range(i + 1):
                h = 0.0
                for n in range(4):
                    h += half[i, n] * G[j, n]
                R[i, j] = R[j, i] = h
            R[i, i] += W[i]
        if gains is None:
            total -= 0.5 * (np.log(q) + e * e / q)
        else:
            gains[t, 4] = e / q
            for i in range(3):
                a[i] += shocks[t, i]
    return total


run_filter = unrolled_filter if UNROLLED else looped_filter


@njit
def log_density(y, psi, i, x):
    kept, psi[i] = psi[i], x
    value = run_filter(y, psi, None, None, None) - 0.5 * ((1.5 * psi[0]) ** 2 + (3 * psi[1]) ** 2)
    psi[i] = kept
    return value


@njit
def envelope(xs, hs, n, lower, upper, pieces):
    """Rows of left end, right end, height at the left end and slope (Gilks, Best and Tan 1995)."""
    first, last = (hs[1] - hs[0]) / (xs[1] - xs[0]), (hs[n - 1] - hs[n - 2]) / (xs[n - 1] - xs[n - 2])
    pieces[0] = lower, xs[0], hs[0] + first * (lower - xs[0]), first
    pieces[1] = xs[n - 1], upper, hs[n - 1], last
    count = 2
    for i in range(n - 1):
        left, right = xs[i], xs[i + 1]
        own = (hs[i + 1] - hs[i]) / (right - left)
        before = (hs[i] - hs[i - 1]) / (left - xs[i - 1]) if i > 0 else np.inf
        after = (hs[i + 2] - hs[i + 1]) / (xs[i + 2] - right) if i < n - 2 else -np.inf
        if not before > own > after:
            pieces[count] = left, right, hs[i], own
            count += 1
            continue
        meeting = left if i == 0 else right if i == n - 2 else left + (right - left) * (own - after) / (before - after)
        if meeting > left:
            pieces[count] = left, meeting, hs[i], before
            count += 1
        if meeting < right:
            pieces[count] = meeting, right, hs[i + 1] + after * (meeting - right), after
            count += 1
    return count


@njit
def height(pieces, count, x):
    for k in range(count):
        if pieces[k, 0] <= x <= pieces[k, 1]:
            return pieces[k, 2] + pieces[k, 3] * (x - pieces[k, 0])
    return np.nan


@njit
def arms(y, psi, i, present, lower, upper, centre, spread, xs, hs, pieces, sums):
    unit = min(spread, (upper - lower) / 3.4)
    middle = min(max(centre, lower + 1.7 * unit), upper - 1.7 * unit)
    for k, offset in enumerate((-1.5, -0.45, 0.45, 1.5)):
        xs[k] = middle + offset * unit
        hs[k] = log_density(y, psi, i, xs[k])
    for n in range(4, MOST):
        count = envelope(xs, hs, n, lower, upper, pieces)
        top, total = hs[:n].max(), 0.0
        for k in range(count):
            total += np.exp(pieces[k, 2] - top) * np.expm1(pieces[k, 3] * (pieces[k, 1] - pieces[k, 0])) / pieces[k, 3]
            sums[k] = total
        k = np.searchsorted(sums[: count - 1], np.random.random() * total)
        slope = pieces[k, 3]
        x = pieces[k, 0] + np.log1p(np.random.random() * np.expm1(slope * (pieces[k, 1] - pieces[k, 0]))) / slope
        value = log_density(y, psi, i, x)
        excess = value - height(pieces, count, x)
        if np.log(np.random.random()) <= excess:
            if np.log(np.random.random()) > max(excess, 0.0) - max(present - height(pieces, count, psi[i]), 0.0):
                return present
            psi[i] = x
            return value
        k = n
        while k > 0 and xs[k - 1] > x:
            xs[k], hs[k] = xs[k - 1], hs[k - 1]
            k -= 1
        xs[k], hs[k] = x, value
    return present


@njit
def draw_variances(y, psi, start, shocks, gains):
    """Durbin and Koopman's (2002) simulation smoother, and the conjugate step."""
    length = len(y)
    for j in range(4):
        start[j] = np.random.standard_normal()
    for j in range(3):
        sd = np.sqrt(psi[2 + j])
        for t in range(length):
            shocks[t, j] = sd * np.random.standard_normal()
    run_filter(y, psi, start, shocks, gains)
    r0 = r1 = r2 = r3 = trend = slope = cycle = 0.0
    for t in range(length - 1, -1, -1):
        if t < length - 1:
            trend += (shocks[t, 0] + psi[2] * r0) ** 2
            slope += (shocks[t, 1] + psi[3] * r1) ** 2
            cycle += (shocks[t, 2] + psi[4] * r2) ** 2
        r1, r2, r3 = r0 + r1, psi[0] * r2 + psi[1] * r3, r2
        weight = gains[t, 4] - gains[t, 0] * r0 - gains[t, 1] * r1 - gains[t, 2] * r2 - gains[t, 3] * r3
        r0, r2 = r0 + weight, r2 + weight
    for j, squares in enumerate((trend, slope, cycle)):
        psi[2 + j] = (0.001 + squares / 2) / np.random.gamma(0.001 + (length - 1) / 2, 1.0)


@njit
def chain(y, burn, draws, seed):
    np.random.seed(seed)
    psi = np.array([0.0, 0.0, np.exp(-10.0), np.exp(-10.0), np.exp(-10.0)])
    kept = np.empty((burn + draws, 5))
    xs, hs, pieces, sums = np.empty(MOST + 1), np.empty(MOST + 1), np.empty((2 * MOST + 2, 4)), np.empty(2 * MOST + 2)
    start, shocks, gains = np.empty(4), np.empty((len(y), 3)), np.empty((len(y), 5))
    centres, spreads = np.zeros(2), np.full(2, 0.25)
    for n in range(burn + draws):
        if n == burn:
            for i in range(2):
                centres[i], spreads[i] = kept[burn // 2 : burn, i].mean(), kept[burn // 2 : burn, i].std()
        present = log_density(y, psi, 0, psi[0])
        present = arms(y, psi, 0, present, psi[1] - 1, 1 - psi[1], centres[0], spreads[0], xs, hs, pieces, sums)
        arms(y, psi, 1, present, -1.0, 1 - abs(psi[0]), centres[1], spreads[1], xs, hs, pieces, sums)
        draw_variances(y, psi, start, shocks, gains)
        kept[n] = psi
    return kept[burn:]


def effective_size(x):
    """Geyer's initial monotone sequence over split chains, as in Vehtari and others (2021)."""
    x = np.concatenate(np.split(x, 2, axis=1))
    chains, n = x.shape
    power = np.abs(np.fft.rfft(x - x.mean(axis=1, keepdims=True), 2 * n)) ** 2
    autocovariance = np.fft.irfft(power)[:, :n].mean(axis=0) / n
    within = x.var(axis=1, ddof=1).mean()
    correlation = 1 - (within - autocovariance) / (within * (n - 1) / n + x.mean(axis=1).var(ddof=1))
    pairs = np.minimum.accumulate(correlation[0 : n - 1 : 2] + correlation[1:n:2])
    return chains * n / (2 * pairs[pairs > 0].sum() - 1)


def summary(x):
    scores = norm.ppf((rankdata(x).reshape(x.shape) - 0.375) / (x.size + 0.25))
    return x.mean(), x.std() / np.sqrt(effective_size(x)), effective_size(scores)


chains, burn, draws, runs = map(int, sys.argv[2:6])
rates = np.array(json.load(sys.stdin))
chain(rates, 10, 10, 0)
results = []
for run in range(runs):
    begun = time.process_time()
    kept = np.array([chain(rates, burn, draws, run * chains + seed) for seed in range(chains)])
    means, errors, effective = zip(*(summary(kept[:, :, i]) for i in range(5)))
    results.append({"seconds": time.process_time() - begun, "means": means, "errors": errors, "effective": effective})
print(json.dumps(results))
