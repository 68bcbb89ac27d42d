"""A guess at a measure for every policy, from the few that were run: a Gaussian process.

Runs on the same demand share their luck, which is a term of its own. So differences within a round count for most.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cho_factor, cho_solve, solve_triangular

from lotloop_planner.model.expected_cost import Figures

NOISES = (0.02, 0.04, 0.08, 0.15, 0.3, 0.6)  # as shares of the spread between policies
LUCKS = (0.05, 0.2, 0.6)
REACHES = (1.0, 1.7)
OWN = 0.03  # the share of that spread that a policy has to itself


class Surface:
    def __init__(self, features: Figures, tried: Sequence[int], rounds: Sequence[int], values: Figures) -> None:
        self.features, self.tried, centred = features, np.array(tried), values - values.mean()
        same_round = np.equal.outer(rounds, rounds)
        fits = []
        for self.reach in REACHES:
            between = self._kernel(self.tried, self.tried) + 1.0
            for noise in NOISES:
                for luck in LUCKS:
                    factor = cho_factor(between + luck**2 * same_round + noise**2 * np.eye(len(tried)), lower=True)
                    scale = max(float(centred @ cho_solve(factor, centred)) / len(tried), 1e-18)
                    misfit = len(tried) * np.log(scale) + 2 * np.log(np.diag(factor[0])).sum()
                    fits.append((misfit, self.reach, noise, luck, scale**0.5, factor[0]))
        _, self.reach, self._noise, luck, self.scale, lower = min(fits, key=lambda fit: fit[0])
        self._explained = solve_triangular(lower, self._kernel(self.tried, np.arange(len(features))) + 1.0, lower=True)
        self.means = values.mean() + solve_triangular(lower, centred, lower=True) @ self._explained
        self._variances = 2.0 + OWN**2 - (self._explained**2).sum(axis=0)
        self.scatter = self.scale * float(np.hypot(self._noise, luck))  # of one run

    def _kernel(self, some: Sequence[int] | np.ndarray, others: np.ndarray) -> Figures:
        """Matérn's, for a surface with corners."""
        one, other = self.features[some], self.features[others]
        squares = (one**2).sum(axis=1)[:, None] + (other**2).sum(axis=1) - 2 * one @ other.T
        distances = np.sqrt(3 * np.maximum(squares, 0.0)) / self.reach
        return (1 + distances) * np.exp(-distances) + OWN**2 * np.equal.outer(some, others)

    @property
    def doubts(self) -> Figures:
        """The standard error of each mean."""
        return self.scale * np.sqrt(np.maximum(self._variances, 0.0))

    def expect_a_run_of(self, policy: int) -> None:
        """It will leave less doubt about its neighbours, whatever it gives."""
        shared = (
            self._kernel([policy], np.arange(len(self.features)))[0]
            + 1.0
            - self._explained[:, policy] @ self._explained
        )
        row = shared / np.sqrt(max(self._variances[policy], 0.0) + self._noise**2)
        self._explained, self._variances = np.vstack([self._explained, row]), self._variances - row**2
