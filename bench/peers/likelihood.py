"""The likelihood of likelihood.ham in statsmodels, at each given sd of the cycle. Times the best of three passes."""

import json
import sys
import time

import numpy as np
from scipy.linalg import block_diag
from statsmodels.tsa.statespace.structural import UnobservedComponents

given = json.load(sys.stdin)
model = UnobservedComponents(
    np.array(given["data"]), level=True, stochastic_level=True, trend=True, stochastic_trend=True, autoregressive=2
)
model.initialize_known(np.zeros(4), block_diag(100, 1, np.full((2, 2), 4)))
model.loglikelihood_burn = 0

seconds = np.inf
for _ in range(3):
    start = time.process_time()
    logliks = [model.loglike(np.array([0.5**2, 0.05**2, sd**2, 1.2, -0.4])) for sd in given["grid"]]
    seconds = min(seconds, time.process_time() - start)
print(json.dumps({"seconds": seconds, "logliks": logliks}))
