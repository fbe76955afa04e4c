"""Every sh and python block of the manual runs, page by page, in a folder that holds the examples."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks_of(page):
    """The install and test scripts are what runs this test."""
    return [
        (kind, code)
        for kind, code in BLOCK.findall(page.read_text(encoding="utf-8"))
        if "scripts/" not in code
    ]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name)
def test_the_snippets_run(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        "PYTHONPATH": str(ROOT),
        "MPLBACKEND": "agg",
    }
    scripts = {
        kind: "".join(code for own, code in blocks_of(page) if own == kind) for kind in ("sh", "python")
    }
    if re.search(r"^ccx ", scripts["sh"], re.MULTILINE) and not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")
    (tmp_path / "snippets.py").write_text(scripts["python"], encoding="utf-8")
    for command in (["sh", "-ec", scripts["sh"]], [sys.executable, "snippets.py"]):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        assert done.returncode == 0, done.stderr[-3000:]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
