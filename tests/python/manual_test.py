"""Runs the manual's `console` and `pycon` blocks, and holds what they print against what the page shows."""

import contextlib
import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))] if BLOCK.search(page.read_text())]
# These depend on the machine: times, work, threads, and how far within its goal a run ends.
MEASURED = re.compile(
    r"^(time|work|check|ranks) .*|\d+(?= of \d+ certain)|, on \d+ threads?|(?:(?<=at most )|(?<=certified ))[\d.e-]+|[\d.]+ m?s\b"
)
NUMBER = re.compile(r"(?<![\w.])(\d+\.\d+(?:e-\d+)?|\de-\d+)")


def prepare(folder):
    """Puts the programs, the examples and the public graphs where the pages expect them."""
    build = Path(os.environ["HUNCH_PROGRAM"]).parent
    (folder / "bin").mkdir()
    for name in ("hunch", "hunch-mpi"):
        (folder / "bin" / name).symlink_to(build / name)
    for example in build.glob("examples/example_*"):
        (folder / example.name.removeprefix("example_")).symlink_to(example)
    for graph in Path(os.environ.get("HUNCH_DATA_DIR", "no-data")).glob("graphs/*"):
        (folder / graph.name).symlink_to(graph)


def console_steps(text, folder):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        if command.startswith("cat ") and not (folder / command[4:]).exists():
            (folder / command[4:]).write_text(shown)
        line = re.sub("^mpirun", lambda _: shlex.quote(str(ROOT / "tests/distributed/mpirun")), command)
        environment = dict(os.environ, OMP_NUM_THREADS="1", PATH=f"{folder / 'bin'}:{os.environ['PATH']}")
        done = subprocess.run(
            line,
            shell=True,
            cwd=folder,
            env=environment,
            text=True,
            timeout=600,
            check=False,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        yield f"$ {command}\n", shown, done.stdout


def python_steps(text, folder, variables):
    for example in doctest.DocTestParser().get_examples(text):
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(example.source, "manual", "single"), variables)  # noqa: S102
        yield f">>> {example.source}", example.want, printed.getvalue()


def words_and_numbers(text):
    parts = NUMBER.split("\n".join(MEASURED.sub(r"\1", line) for line in text.splitlines()))
    return [word.split() for word in parts[0::2]], list(map(float, parts[1::2]))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_page_shows_what_its_commands_print(page, tmp_path):
    prepare(tmp_path)
    blocks, variables = BLOCK.findall(page.read_text()), {}
    if any("soc-Epinions1" in text for _, text in blocks) and not (tmp_path / "soc-Epinions1.txt.gz").exists():
        pytest.skip("HUNCH_DATA_DIR names no public graphs")
    if page.stem == "distributed" and not (shutil.which("mpirun") and (tmp_path / "bin/hunch-mpi").exists()):
        pytest.skip("hunch-mpi is not built")
    for kind, text in blocks:
        steps = list(console_steps(text, tmp_path) if kind == "console" else python_steps(text, tmp_path, variables))
        assert steps
        for command, shown, printed in steps:
            (words, numbers), (shown_words, shown_numbers) = words_and_numbers(printed), words_and_numbers(shown)
            assert words == shown_words, command + printed
            assert numbers == pytest.approx(shown_numbers, rel=0.1), command + printed
