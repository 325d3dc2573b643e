"""The discrete power law p(x) = x^−α / ζ(α, x_min)."""

import math

import numpy as np

from clair_engine.kernels import kernel


def standard_error(alpha: float, x_min: float, size: int) -> float | None:
    """1 / √(size · variance of ln x), the variance being the second derivative of ln ζ."""
    step = (alpha - 1) / 1000
    below, at, above = (math.log(scaled_zeta(alpha + k * step, float(x_min))) for k in (-1, 0, 1))
    variance = (below - 2 * at + above) / step**2
    return 1 / math.sqrt(size * variance) if variance > 0 else None


def survival(alpha: float, x_min: float, values: np.ndarray) -> np.ndarray:
    """P(X ≥ x) for each value."""
    sums = np.array([scaled_zeta(alpha, float(value)) for value in values.tolist()])
    return np.asarray(sums * (values / x_min) ** -alpha / scaled_zeta(alpha, float(x_min)))


@kernel
def scaled_zeta(alpha: float, start: float) -> float:
    """Σ (x / start)^−α over x = start, start + 1, ..., by the Euler-Maclaurin formula."""
    total, x, term = 0.0, start, 1.0
    while x < 8 + 3 * alpha and term > 1e-17:
        total += term
        x += 1
        term = (x / start) ** -alpha
    if term <= 1e-17:
        return total
    third, fifth = (alpha + 1) * (alpha + 2) / x**2, (alpha + 3) * (alpha + 4) / x**2
    return total + term * (x / (alpha - 1) + 0.5 + alpha / x * (1 / 12 - third * (1 / 720 - fifth / 30240)))


@kernel
def likeliest(start: float, mean_log: float) -> float:
    """The α of highest likelihood, by golden-section search on ln(α − 1)."""
    golden = (math.sqrt(5) - 1) / 2
    near, far = -5.0, 12.0
    kept, lowest = near + (1 - golden) * (far - near), np.inf
    trial = kept
    for step in range(42):
        alpha = 1 + math.exp(trial)
        loss = math.log(scaled_zeta(alpha, start)) + alpha * mean_log
        if loss < lowest:
            if step:
                near = kept
            kept, lowest = trial, loss
        else:
            near, far = trial, near
        trial = kept + (1 - golden) * (far - kept)
    return 1 + math.exp(kept)
