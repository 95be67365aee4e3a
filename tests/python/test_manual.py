"""Runs the `sh` blocks that call flextune, and the `python` blocks, of each page in turn in an empty folder."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*/README.md")])


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    return "".join(block for block in blocks(page, "sh") if re.search("^flextune ", block, re.MULTILINE))


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name)
def test_commands_succeed(page):
    if page.parent.parent.name == "examples":
        shutil.copytree(page.parent, ".", dirs_exist_ok=True)
    shutil.copytree(ROOT / "examples", "examples")
    done = subprocess.run(["bash", "-euc", commands(page)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name)
def test_python_runs(page):
    done = subprocess.run([sys.executable, "-c", "".join(blocks(page, "python"))], capture_output=True, check=False)
    assert done.returncode == 0, done.stderr


def test_links_lead_somewhere():
    links = [(page, target) for page in PAGES for target in re.findall(r"\]\(([^)#: ]+)[)#]", page.read_text())]
    assert links and [(name(page), target) for page, target in links if not (page.parent / target).exists()] == []
