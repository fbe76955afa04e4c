"""Draw the README's pictures into docs/pictures/. Run it from the project's root."""

from pathlib import Path

import weldfe as wf

PICTURES = {
    "longitudinal": ("longitudinal", {}),
    "toe": ("cruciform", {"site": "toe", "close": True, "mesh": True}),
}

if __name__ == "__main__":
    folder = Path("docs/pictures")
    folder.mkdir(exist_ok=True)
    for name, (example, options) in PICTURES.items():
        result = wf.analyse(wf.read_case(f"examples/{example}.toml"), progress=print)
        result.plot(path := folder / f"{name}.png", size=(900, 560), **options)
        print(f"{path}: {path.stat().st_size // 1000} kB")
