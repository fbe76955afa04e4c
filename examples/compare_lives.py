"""The comparisons of docs/life-comparisons.md. Nothing here is fitted to the tests.

python examples/compare_lives.py mikulski|dimitrakis
"""

import argparse
from pathlib import Path

import numpy as np

import weldfe as wf
from weldfe.fatigue.initiation import strain_life, uniform_material_law
from weldfe.fatigue.spectrum import blocks

# Paper B, Table 6.
MODELS = {
    "1b": ({}, 0.11),
    "3a": ({"law": "unique", "coefficient": 8.07e-9, "exponent": 2.82, "threshold": 0}, 0.09),
    "3b": ({"law": "unique", "coefficient": 2.97e-8, "exponent": 2.43, "threshold": 7.2}, 0.085),
}
# Series 3 of Dimitrakis (1999), Tables 2.6 and 5.3: lives by stress range. A negative life marks a run-out.
TESTS = {
    "plain": {95.0: 3.318e6, 98.0: 1.124e6, 101.7: 1.312e6, 154.8: 3.857e5, 195.9: 1.711e5, 242.8: 9.759e4},
    "diffuser": {
        93.1: -1.03e7,
        98.7: 3.77e6,
        99.8: -1.331e7,
        124.5: 2.263e6,
        130.2: 1.047e6,
        159.0: 6.455e5,
        191.1: 3.172e5,
    },
}
# The radius of his own finite-element models, and the one that he measured on the plain attachments.
TOES = [("plain", 1.0), ("diffuser", 1.0), ("plain", 0.08)]
# His Table 8.1.
PARIS = {"law": "paris", "coefficient": 2.2e-9, "exponent": 3.3, "k_unit": "MPa√m", "rate_unit": "mm/cycle"}


def mikulski():
    case = wf.read_case(Path(__file__).with_name("mikulski.toml"))
    for model, (law, std) in MODELS.items():
        for mk in ("bowness-lee", "weight-function"):
            found = wf.life(case, crack=law | {"mk": mk}, scatter={"growth_std": std}).monte_carlo.to_dict()
            for phase in (
                ("growth", "initiation", "total") if (model, mk) == ("1b", "weight-function") else ("growth",)
            ):
                figures = "mean {mean:9.0f}  std {std:9.0f}  run-outs {infinite_share:.1%}".format_map(
                    found[phase]
                )
                median = found[phase]["median"] or np.inf
                print(f"Model {model}, {mk:<16}{phase:<11}{figures}  median {median:9.0f}")

    # Paper A: cracks start at the sharpest point of a toe, which extreme-value statistics put at 0.42 mm.
    sharpest = wf.read_case(Path(__file__).with_name("mikulski.toml"), ["joint.toe_radius=0.42"])
    row = wf.life(sharpest, scatter=None).rows.two_phase
    print(f"At 0.42 mm: initiation {row.details['initiation_cycles']:.0f}, total {row.cycles:.0f}")

    # Tables 9.1 and 9.5. With no threshold, the ratios do not depend on the joint.
    ranges = np.array([210, 189, 168, 147, 126, 105, 84, 63, 52.5])
    counts, crack = (
        [1, 3, 6, 12, 23, 48, 109, 296, 544],
        PARIS | {"law": "unique", "exponent": 3, "coefficient": 6.64e-9, "beta": 0.7},
    )

    def growth(means, residual):
        spectrum = blocks(ranges, counts, means)
        return wf.life(
            case.joint, spectrum=spectrum, residual_stress=residual, crack=crack
        ).rows.crack_growth.cycles

    for name, means in {"A": 280 - ranges / 2, "B": 175, "C": 70 + ranges / 2}.items():
        print(f"Sequence {name}: {growth(means, 75) / growth(2 * ranges, 0):.2f} of the life at R = 0.6")


def dimitrakis():
    """One solve serves every range, since the growth life goes with its power −m."""
    steel = uniform_material_law("steel", 510, 210_000)
    for name, radius in TOES:
        joint = wf.Longitudinal(
            thickness=12.7,
            attachment_thickness=12.7,
            attachment_height=50.8,
            attachment_length=152.4,
            width=101.6,
            sides=2,
            leg=9.52,
            toe_radius=radius,
            diffuser={} if name == "diffuser" else None,
        )
        lives = wf.life(joint, load=wf.Load(membrane=100), yield_strength=333, stress_ratio=0.1, crack=PARIS)
        notch = lives.stresses.sites.toe.membrane.notch
        print(f"{name}, radius {radius} mm: notch factor {notch}")
        print(f"{'range':>8}{'test':>12}{'growth':>12}{'two-phase':>12}")
        for stress, tested in TESTS[name].items():
            growth = lives.rows.crack_growth.cycles * (100 / stress) ** PARIS["exponent"]
            local = notch.value * stress
            total = growth + strain_life(local, local / 2 * 1.1 / 0.9, steel, 333)
            print(f"{stress:8.1f}{abs(tested):12.0f}{growth:12.0f}{total:12.0f}{'  run-out' * (tested < 0)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source", choices=["mikulski", "dimitrakis"])
    {"mikulski": mikulski, "dimitrakis": dimitrakis}[parser.parse_args().source]()
