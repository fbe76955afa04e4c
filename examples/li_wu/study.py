"""Li and Wu's (2010) study of the thickness effect, beside their Table 5.31.

    python examples/li_wu/study.py            # plane strain: seconds
    python examples/li_wu/study.py --solid    # 3-D too: minutes; stop it and start it again as you like

Each figure is the exponent n that remains when the tests are stated in that stress. docs/thickness.md
explains every difference from the printed values.
"""

import argparse
import tomllib
import warnings
from pathlib import Path

import pandas as pd

import weldfe as wf

HERE = Path(__file__).parent
CYCLES = {1: 500_000, 2: 200_000, 3: 1_000_000}
WIDTHS = {1: 220, 2: "3t"}  # those of detail 3 are in detail3_solids.csv
STRESSES = [
    "nominal",
    "hot_spot_coarse",
    "hot_spot_linear",
    "hot_spot_quadratic",
    "one_mm",
    "effective_notch",
]
# The table prints 0.0065 for the 1 mm stress of detail 3. Its own data, and Figure 5.24, give 0.065.
PRINTED = {
    1: [0.166, 0.244, 0.244, 0.283, None, None],
    2: [0.2, 0.203, 0.201, 0.197, None, None],
    3: [0.31, 0.343, 0.323, 0.325, 0.065, None],
}


def case_of(detail: int, solid: bool) -> dict:
    case = tomllib.loads((HERE / f"detail{detail}.toml").read_text(encoding="utf-8"))
    if solid:
        # The tolerance binds every stress at every site. Those compared here are far closer, as is printed.
        case["analysis"] = {"tolerance": 0.2, "max_unknowns": 300_000}
    if detail == 3:
        case["sweep"]["cases"] = HERE / ("detail3_solids.csv" if solid else "detail3_joints.csv")
    elif solid:
        case["joint"]["width"] = WIDTHS[detail]
    return case


def compare(detail: int, models: list[str], out: Path) -> pd.DataFrame:
    table = pd.DataFrame({"printed": PRINTED[detail]}, STRESSES, dtype=float)
    for model in models:
        tests = HERE / f"detail{detail}_tests.csv"
        effect = wf.thickness_effect(case_of(detail, model == "3-D"), tests, cycles=CYCLES[detail], store=out)
        effect.plot(out / f"detail{detail}-{model}.png")
        table[model] = pd.Series(effect.exponents, dtype=float)
        # What the stress itself adds to the nominal exponent, apart from how the tests were fitted.
        table[f"shift, {model}"] = table[model] - table[model]["nominal"]
        error = max(effect.curves[stress].error for stress in STRESSES[1:])
        factors = ", ".join(f"{factor:.3f}" for factor in effect.curves["hot_spot_linear"].factors)
        print(f"\nDetail {detail}, {model}: hot-spot factors {factors}; mesh error of n up to {error:.3f}")
    table.insert(1, "shift, printed", table["printed"] - table["printed"]["nominal"])
    low, high = effect.remaining["nominal"].interval
    print(f"Detail {detail} at {CYCLES[detail]} cycles; nominal n is {low:.3f} to {high:.3f} at 95 %")
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--solid", action="store_true", help="solve the 3-D models too")
    parser.add_argument("--details", type=int, nargs="+", choices=CYCLES, default=list(CYCLES))
    parser.add_argument("--out", type=Path, default=Path("li_wu_results"), help="for plots and solved cases")
    options = parser.parse_args()
    warnings.formatwarning = lambda message, *_, **__: f"note: {message}\n"
    for detail in options.details:
        table = compare(detail, ["2-D", "3-D"] if options.solid else ["2-D"], options.out)
        print((table.round(3) + 0).to_string(na_rep="-", float_format="{:.3f}".format))


if __name__ == "__main__":
    main()
