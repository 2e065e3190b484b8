"""A cloud of points that drifts toward a minimum and takes the shape of its valley.

It is an evolution strategy with a rank-μ update of the covariance, as in Hansen's CMA-ES. The
libraries for that take one point at a time, which here would cost more than simulating it.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.support.arrays import Floats

_ELITE_SHARE = 0.25
_LEARNING_RATE = 0.7  # of the covariance; slower learning takes more rounds for the same design


@cache
def _elite_weights(points: int) -> Floats:
    count = max(round(_ELITE_SHARE * points), 1)
    weights = np.log(count + 0.5) - np.log(np.arange(1, count + 1))
    return np.asarray(weights / weights.sum())


@dataclass
class Cloud:
    mean: Floats
    covariance: Floats

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """In mirrored pairs, so that a slope shows with less noise."""
        root = np.linalg.cholesky(self.covariance + 1e-10 * np.eye(len(self.mean)))
        steps = np.einsum("ij,pj->pi", root, generator.standard_normal((-(-count // 2), len(root))))
        return np.asarray(self.mean + np.concatenate([steps, -steps])[:count])

    def learn(self, points: Floats, values: Floats) -> None:
        """Steps count from the old mean, so the cloud stretches the way that it is moving."""
        weights = _elite_weights(len(values))
        elite = values.argsort(kind="stable")[: len(weights)]
        steps = points[elite] - self.mean
        self.mean = self.mean + np.einsum("p,pi->i", weights, steps)
        seen = np.einsum("p,pi,pj->ij", weights, steps, steps)
        self.covariance = (1 - _LEARNING_RATE) * self.covariance + _LEARNING_RATE * seen
