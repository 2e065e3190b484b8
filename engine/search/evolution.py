"""A cloud of points that drifts toward a minimum and takes the shape of its valley.

It is an evolution strategy with a rank-μ update of the covariance, as in Hansen's CMA-ES. The
libraries for that take one point at a time, which here would cost more than simulating it.
"""

from dataclasses import dataclass

import numpy as np

from engine.support.arrays import Floats

_ELITE_SHARE = 0.25
_LEARNING_RATE = 0.45


@dataclass
class Cloud:
    mean: Floats
    covariance: Floats  # with zero rows for the axes that are held

    def draw(self, count: int, generator: np.random.Generator) -> Floats:
        """In mirrored pairs, so that a slope shows with less noise."""
        held = np.diag(self.covariance) == 0
        root = np.linalg.cholesky(self.covariance + 1e-10 * np.eye(len(self.mean)))
        steps = np.einsum("ij,pj->pi", root, generator.standard_normal((-(-count // 2), len(root))))
        steps[:, held] = 0.0
        return np.asarray(self.mean + np.concatenate([steps, -steps])[:count])

    def learn(self, points: Floats, values: Floats) -> None:
        """Steps count from the old mean, so the cloud stretches the way that it is moving."""
        elite = np.argsort(values, kind="stable")[: max(round(_ELITE_SHARE * len(values)), 1)]
        weights = np.log(len(elite) + 0.5) - np.log(np.arange(1, len(elite) + 1))
        weights /= weights.sum()
        steps = points[elite] - self.mean
        self.mean = self.mean + np.einsum("p,pi->i", weights, steps)
        seen = np.einsum("p,pi,pj->ij", weights, steps, steps)
        self.covariance = (1 - _LEARNING_RATE) * self.covariance + _LEARNING_RATE * seen
