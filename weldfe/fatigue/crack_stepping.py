"""Advance many cracks at once, each with its own step size.

The variable of integration is s = ln(a·c), or ln a where only the depth is free. Both sizes then change at
bounded rates, even while one point of the front rests below the threshold.
"""

from collections.abc import Callable

import numpy as np

from weldfe.arrays import Floats, Indices
from weldfe.errors import AnalysisError

GROWING, ARRESTED, INVALID = range(3)

Rates = Callable[[Floats, Floats, Indices], Floats]
"""Depths, half lengths and their samples to [ȧ/a or ċ/c, sample] per cycle; NaN where no solution holds."""

_TOLERANCE = 3e-4  # on each step's second-order estimate; the third-order result is better
_LONGEST = 0.35  # short enough not to stride over a dip of ΔK below the threshold
_SHORTEST = 1e-6
_NEAR = 1e-3
_MOST_STEPS = 20_000


def advance(rates: Rates, state: Floats, status: Indices, target: Floats) -> None:
    """Grow `state`, [ln a or ln c or cycles, sample], in place to the `target` depths, or until it stops.

    Steps are Bogacki and Shampine's (1989). SciPy's own would give every sample the step of the hardest.
    """
    goal = np.log(target)
    samples = np.flatnonzero((status == GROWING) & (state[0] < goal - 1e-12))
    if not len(samples):
        return

    def slopes(at: Floats) -> tuple[Floats, Indices]:
        depth = np.minimum(np.exp(at[0]), target[samples])
        relative = rates(depth, np.exp(at[1]), samples)
        total = relative.sum(axis=0)
        moving = total > 1e-200
        per_step = np.where(moving, np.vstack([relative, np.ones(len(total))]), 0.0) / np.where(
            moving, total, 1
        )
        return per_step, np.where(moving, GROWING, np.where(np.isnan(total), INVALID, ARRESTED))

    first, status[samples] = slopes(state[:, samples])
    step, going = np.full(len(samples), _LONGEST / 2), status[samples] == GROWING
    for _ in range(_MOST_STEPS):
        samples, first, step = samples[going], first[:, going], step[going]
        if not len(samples):
            return
        now, end = state[:, samples], goal[samples]
        step = np.minimum(step, (end - now[0]) / np.maximum(first[0], 1e-9))
        second, second_status = slopes(now + step / 2 * first)
        third, third_status = slopes(now + 3 * step / 4 * second)
        then = now + step * (2 * first + 3 * second + 4 * third) / 9
        last, last_status = slopes(then)
        obstacle = np.maximum.reduce([second_status, third_status, last_status])
        errors = np.abs(step * (-5 * first + 6 * second + 8 * third - 9 * last) / 72)
        error = np.maximum(errors[0], errors[2] / then[2]) / _TOLERANCE
        retreat = (obstacle != GROWING) | (then[0] > end + _NEAR)
        accepted = ~retreat & ((error <= 1) | (step <= _SHORTEST))
        # The last sliver, before or past the target, is taken as a straight line.
        arrived = accepted & (end - then[0] <= _NEAR * last[0])
        sliver = np.maximum((end - then[0]) / np.maximum(last[0], 1e-9), -np.minimum(step, 10 * _NEAR))
        then += np.where(arrived, sliver, 0.0) * last
        then[0, arrived] = end[arrived]
        state[:, samples[accepted]], first[:, accepted] = then[:, accepted], last[:, accepted]
        stopped = (obstacle != GROWING) & (step <= 100 * _SHORTEST)
        status[samples[stopped]] = obstacle[stopped]
        change = np.where(retreat, 0.25, np.clip(0.85 / np.cbrt(error + 1e-9), 0.2, 2.0))
        step, going = np.clip(step * change, _SHORTEST, _LONGEST), ~(arrived | stopped)
    raise AnalysisError(f"Crack growth did not reach its end in {_MOST_STEPS} steps.")
