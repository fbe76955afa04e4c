"""Seeded random joints that weldfe accepts, over the whole range that engineers use and beyond."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from weldfe import InputError
from weldfe.files.case import joint_from_table
from weldfe.geometry.joint import Joint


def accepted(draw: Callable[[np.random.Generator], dict[str, Any]], count: int, seed: int) -> Iterator[Joint]:
    random = np.random.default_rng(seed)
    while count:
        try:
            joint = joint_from_table(draw(random))
        except InputError:
            continue
        count -= 1
        yield joint


def between(random: np.random.Generator, low: float, high: float) -> float:
    """Uniform in the logarithm, to three digits."""
    return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")


def plane_joint(random: np.random.Generator) -> dict[str, Any]:
    thickness = between(random, 3, 200)
    table: dict[str, Any] = {
        "type": str(random.choice(["cruciform", "tee", "butt"])),
        "thickness": thickness,
        "flank_angle": round(random.uniform(15, 75)),
        "toe_radius": 0 if random.random() < 0.2 else between(random, 0.02, 6),
    }
    if table["type"] == "butt":
        table |= {"cap_height": thickness * between(random, 0.03, 0.3), "sides": int(random.integers(1, 3))}
    else:
        table |= {
            "attachment_thickness": thickness * between(random, 0.3, 3),
            "leg": thickness * between(random, 0.15, 1.5),
            "load_carrying": bool(random.random() < 0.4),
        }
    if random.random() < 0.5:
        table["penetration"] = 0 if random.random() < 0.4 else round(random.uniform(0, 0.95), 2)
        table["root_radius"] = 0 if random.random() < 0.5 else between(random, 0.02, 2)
    flaw = random.random()
    if flaw < 0.15:
        table["undercut"] = {"depth": between(random, 0.05, 1), "root_radius": between(random, 0.02, 2)}
    elif flaw < 0.3:
        table["cold_lap"] = {"depth": between(random, 0.1, 3), "root_radius": between(random, 0.02, 0.3)}
    return table
