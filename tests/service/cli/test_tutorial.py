"""The tutorial's commands and its notebook do what its text says."""

import json
import re
import shlex
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

TEXT = (Path(__file__).parents[3] / "docs" / "tutorial.md").read_text("utf-8")


def result_in(folder):
    return json.loads(Path(folder, "result.json").read_text())


def test_the_commands_lead_from_a_fail_to_a_solved_design_and_its_report(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = ""
    for line in "".join(re.findall(r"```sh\n(.*?)```", TEXT, re.DOTALL)).splitlines():
        program, *words = shlex.split(line)
        if program == "cd":
            monkeypatch.chdir(*words)
            continue
        done = cli(*words)
        assert (program, done.returncode, "Warning" in done.stderr) == ("arcguard", 0, False), done.stderr
        printed += done.stdout
    first, angles, power, final = map(result_in, ("first", "angles", "power", "final"))
    (shown,) = re.findall(r"```text\n(.*?)```", TEXT, re.DOTALL)
    assert re.sub(r"[\d.\s]", "", shown) in re.sub(r"[\d.\s]", "", printed)
    assert first["worst_margin_db"] == pytest.approx(float(re.search(r"Margin: (\S+)", shown)[1]), abs=0.5)
    assert [case["worst_margin_db"] for case in angles["cases"]] == pytest.approx([-4.7, -2.3, 0, 0.2], abs=0.6)
    assert power["value"] == pytest.approx(-18, abs=0.5)
    assert (final["verdict"], final["worst_margin_db"]) == ("pass", pytest.approx(1.15, abs=0.5))
    assert "PASS" in Path("final/report.html").read_text("utf-8")


def test_copying_the_samples_again_loses_no_change(cli, tmp_path):
    assert [cli("tutorial", tmp_path).returncode for _ in range(2)] == [0, 0]
    (tmp_path / "orbits.csv").write_text("mine")
    assert (cli("tutorial", tmp_path).returncode, (tmp_path / "orbits.csv").read_text()) == (2, "mine")


def test_the_notebook_runs_and_shows_progress_answers_a_plot_and_a_table(cli, tmp_path):
    cli("tutorial", tmp_path)
    notebook, updates = nbformat.read(tmp_path / "tutorial.ipynb", 4), []

    class Watching(NotebookClient):
        def process_message(self, message, *more):
            updates.append(message["content"].get("data", {}).get("text/html", ""))
            return super().process_message(message, *more)

    Watching(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    assert [each for each in outputs if each["output_type"] == "stream"] == []
    first, _, table, plot, _, final = (each["data"] for each in outputs if each["output_type"] == "execute_result")
    assert all(words in first["text/html"] for words in ("FAIL", "Decided by", "<img"))
    assert first["text/plain"].startswith("Examined: ")
    assert ("margin_db" in table["text/html"], "image/png" in plot, "PASS" in final["text/html"]) == (True, True, True)
    assert any('<progress value="100"' in each for each in updates)
    assert result_in(tmp_path / "final")["verdict"] == "pass"
