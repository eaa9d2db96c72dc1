"""The Kalman filter of a local linear trend plus an AR(2) cycle, written out by hand for its four states."""
from numba import njit


@njit(inline="always", fastmath=True)
def update(m, c, y):
    """The mean and the upper triangle of the covariance given y; then the innovation, its variance and the gain."""
    m0, m1, m2, m3 = m
    c00, c01, c02, c03, c11, c12, c13, c22, c23, c33 = c
    s0, s1, s2, s3 = c00 + c02, c01 + c12, c02 + c22, c03 + c23
    q = s0 + s2
    e = y - m0 - m2
    k0, k1, k2, k3 = s0 / q, s1 / q, s2 / q, s3 / q
    mean = (m0 + k0 * e, m1 + k1 * e, m2 + k2 * e, m3 + k3 * e)
    covariance = (
        c00 - k0 * s0, c01 - k0 * s1, c02 - k0 * s2, c03 - k0 * s3, c11 - k1 * s1,
        c12 - k1 * s2, c13 - k1 * s3, c22 - k2 * s2, c23 - k2 * s3, c33 - k3 * s3,
    )
    return mean, covariance, e, q, (k0, k1, k2, k3)


@njit(inline="always", fastmath=True)
def predict(m, c, p1, p2, v_trend, v_slope, v_cycle):
    m0, m1, m2, m3 = m
    c00, c01, c02, c03, c11, c12, c13, c22, c23, c33 = c
    a, b, d = c02 + c12, p1 * c22 + c23, p1 * c12 + c13
    return (m0 + m1, m1, p1 * m2 + m3, p2 * m2), (
        c00 + 2 * c01 + c11 + v_trend, c01 + c11, p1 * a + c03 + c13, p2 * a, c11 + v_slope,
        d, p2 * c12, p1 * (b + c23) + c33 + v_cycle, p2 * b, p2 * p2 * c22,
    )


IDENTITY = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 0.0, 1.0)
