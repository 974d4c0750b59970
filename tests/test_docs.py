import inspect
import re
import shlex
import shutil
import sys

import pytest

import mqbap
from mqbap.cli import main
from mqbap.files.json_files import scenario_from_json
from tests.builders import ROOT

REFERENCE = "docs/command-line-and-python.md"


def examples(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_command_examples_succeed(clone, monkeypatch):
    for line in examples(REFERENCE, "sh")[0].splitlines():
        monkeypatch.setattr(sys, "argv", shlex.split(line))
        with pytest.raises(SystemExit) as ended:
            main()
        assert ended.value.code == 0, line
    assert len(mqbap.read_plan(clone / "plan.xlsx").berthings) == 10


@pytest.mark.parametrize("example", examples(REFERENCE, "python"), ids=["replan", "no plan"])
def test_the_python_examples_run(clone, capsys, example):
    exec(example, {})
    assert capsys.readouterr().out


def test_the_example_scenario_can_be_planned():
    scenario = scenario_from_json(examples("docs/files.md", "json")[0].encode(), "example")
    assert mqbap.solve(scenario).total_cost == 120


def test_every_public_name_and_argument_is_documented_and_still_there():
    page = (ROOT / REFERENCE).read_text(encoding="utf-8")
    assert all(f"`{name}" in page for name in mqbap.__all__)
    for name, listed in re.findall(r"`(\w+)\((\w[\w, *]*)\)`", page):
        arguments = inspect.signature(getattr(mqbap, name)).parameters
        assert list(arguments) == re.findall(r"\w+", listed)


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
