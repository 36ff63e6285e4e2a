"""Runs the commands and snippets of the README and the manual, at a small size."""

import re
import shlex
import sys
from pathlib import Path

import pytest
from support import DATA, ROOT, execute

from ddsnes.cli import help as texts
from ddsnes.options.catalogue import OPTIONS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# What would run these tests again, time something, or need Slurm. The study only starts.
STAND_INS = {
    r"^(DDSNES_\w+=\w+ )?scripts/test.*": "scripts/test --version",
    r"^scripts/benchmark.*": "bash -n scripts/benchmark",
    r".*sbatch .*scripts/job.slurm.*": "bash -n scripts/job.slurm",
    r"(ddsnes study.*)": r"\1 -wall_time 0.1 || test $? = 75",
}


def shrunk(line):
    for pattern, replacement in STAND_INS.items():
        line = re.sub(pattern, replacement, line)
    return re.sub(r"-cells [\d,]+", lambda m: re.sub(r"\d{3,}", "40", m[0]), line)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
@pytest.mark.slow
def test_commands_and_snippets_run(page):
    for name in ("data", "scripts", ".venv"):
        Path(name).symlink_to(sys.prefix if name == ".venv" else ROOT / name)
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    for index, block in enumerate(blocks(page, "yaml")):
        Path(f"{index}.yaml").write_text(block)
        lines.append(f"ddsnes -options_file_yaml {index}.yaml")
    if program := "\n".join(blocks(page, "python")):
        lines.append(f"python -c {shlex.quote(program)}")
    assert lines
    for line in lines:
        assert "warning" not in execute(["bash", "-c", shrunk(line)]).stderr.lower()


def test_every_option_is_on_the_options_page():
    page = (ROOT / "docs/options.md").read_text()
    listed = set(re.findall(r"`-(\w+)", "".join(re.findall(r"^\| `.*?` \|", page, re.MULTILINE))))
    assert {name for name in listed if not name.startswith("region")} == set(OPTIONS)
    for name, options in (("batch-jobs", texts.PLOT), ("study", texts.STUDY)):
        assert all(f"-{each}" in (ROOT / f"docs/{name}.md").read_text() for each in options)


def test_links_and_examples_exist():
    for page in PAGES:
        text = page.read_text()
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            file = page.parent / target if target else page
            assert file.exists(), (page, target)
            if anchor:
                titles = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles
                ]
        assert all((DATA / name).exists() for name in re.findall(r"data/(\w+\.\w+)", text))
