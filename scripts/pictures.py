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
        result, path = (
            wf.analyse(wf.read_case(f"examples/{example}.toml"), progress=print),
            folder / f"{name}.png",
        )
        # A palette makes the file a third of the size.
        result.plot(path, size=(900, 560), **options).quantize(256, method=2, kmeans=2).save(
            path, optimize=True
        )
        print(f"{path}: {path.stat().st_size // 1000} kB")
