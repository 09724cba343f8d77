"""Runs the commands and snippets of the manual, each page in a copy of the examples.

A block whose first line is a comment with just a file's name is saved as that file. Commands that
build or install are left to .ci/run and scripts/check-install.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BUILD = Path(os.environ["ZEROVAR_BUILD"])
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), ROOT / "examples/README.md"])
LEFT_OUT = re.compile(r"(make|cmake|ctest|pip|sudo|scripts/|bash |#!)")
MPI_ALLOWED = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
}


def blocks_of(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def run(command, folder):
    path = f"{BUILD / 'bin'}:{os.environ['PATH']}"
    environment = os.environ | MPI_ALLOWED | {"PATH": path}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@pytest.fixture
def folder(tmp_path):
    """Like both the project's root and its examples."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / "examples").symlink_to(".")
    (tmp_path / "build").mkdir()
    (tmp_path / "build/release").symlink_to(BUILD)
    return tmp_path


def outline(text):
    """The labels of a report's rows, and its estimates."""
    labels = re.findall(r"^  ([a-z]+)  ", text, re.MULTILINE)
    return labels, [float(x) for x in re.findall(r"^  estimate +(\S+)", text, re.MULTILINE)]


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_commands_run_and_print_what_is_shown(page, folder):
    output = ""
    for language, text in blocks_of(page):
        if named := re.match(r"(?://|#) ([\w-]+\.\w+)\n", text):
            (folder / named[1]).write_text(text)
        elif language == "toml":
            (folder / "shown.toml").write_text(text)
            run(["zerovar", "check", "shown.toml"], folder)
        elif language == "sh" and not LEFT_OUT.match(text):
            output = run(["bash", "-ec", text], folder)
        elif language == "text":
            labels, estimates = outline(text)
            assert outline(output) == (labels, pytest.approx(estimates, rel=0.03))
    script = "".join(text for language, text in blocks_of(page) if language == "python")
    run([sys.executable, "-c", script], folder)


def test_cpp_snippets_compile_and_run(folder):
    snippets = [text for page in PAGES for language, text in blocks_of(page) if language == "cpp"]
    assert snippets
    bodies = "".join(f"{{{re.sub('#include.*', '', text)}}}" for text in snippets)
    (folder / "snippets.cpp").write_text(
        "#include <iostream>\n#include <random>\n#include <zerovar/zerovar.hpp>\n"
        f"int main() {{{bodies}}}"
    )
    includes = [f"-I{path}" for path in (ROOT / "include", *ROOT.glob("*/include"))]
    library = [f"-L{BUILD / 'lib'}", f"-Wl,-rpath,{BUILD / 'lib'}", "-lzerovar"]
    run(["c++", "-std=c++20", *includes, "snippets.cpp", *library], folder)
    run(["./a.out"], folder)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "x", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
