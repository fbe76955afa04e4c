"""How much longer a crack takes to grow in one joint than in another.

python examples/life_ratio.py BASE.toml OTHER.toml [--method superposition] [--aspect 0.5]

Both joints carry the same membrane stress range, so the ratio depends on the Paris exponent alone.
"""

import argparse

import numpy as np

import weldfe as wf
from weldfe.fatigue.crack_growth import grow
from weldfe.fatigue.growth_laws import paris

INITIAL_DEPTHS = np.array([0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0])
STRESS_RANGE = 100.0
# Mild steel, from Dimitrakis (1999), Table 8.1.
LAW = paris(2.2e-9, 3.3, k_unit="MPa√m", rate_unit="mm/cycle")


def lives(path, method, aspect):
    """Cycles from each initial depth to half the thickness."""
    case = wf.read_case(path)
    final = case.joint.thickness / 2
    depths = np.geomspace(max(INITIAL_DEPTHS[0], 2e-4 * final), final, 25 if method == "cracked" else 60)
    curves = wf.mk(case, method, depths, load=wf.Load(membrane=STRESS_RANGE))
    usable = (depths[0] <= INITIAL_DEPTHS) & (final > INITIAL_DEPTHS)
    growth = grow(
        curves.crack_solution(),
        LAW,
        membrane=STRESS_RANGE,
        initial_depth=INITIAL_DEPTHS[usable],
        final_depth=final,
        aspect=aspect,
    )
    cycles = np.full(len(INITIAL_DEPTHS), np.nan)
    cycles[usable] = np.where(growth.stopped == "final depth", growth.life, np.nan)
    return cycles


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("base")
    parser.add_argument("other")
    parser.add_argument("--method", default="superposition")
    parser.add_argument("--aspect", type=float, help="the initial a/c; by default an edge crack")
    options = parser.parse_args()
    try:
        base, other = (lives(path, options.method, options.aspect) for path in (options.base, options.other))
    except wf.InputError as error:
        parser.exit(2, f"error: {error}\n")
    print(f"Cycles to half the thickness at {STRESS_RANGE:g} MPa, with M_k by the method {options.method}")
    print(f"{'initial depth (mm)':>18}{'base':>14}{'other':>14}{'ratio':>8}")
    for depth, first, second in zip(INITIAL_DEPTHS, base, other, strict=True):
        if np.isfinite(first + second):
            print(f"{depth:18g}{first:14,.0f}{second:14,.0f}{second / first:8.2f}")


if __name__ == "__main__":
    main()
