"""The README's examples run, in their order."""

import doctest
import importlib
import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT

README = (ROOT / "README.md").read_text("utf-8")


@pytest.mark.slow
def test_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    blocks = re.findall(r"```(\w+)\n(.*?)```", README, re.DOTALL)
    assert {language for language, _ in blocks} == {"sh", "pycon", "console", "toml"}
    for language, text in blocks:
        if language == "toml":
            (tmp_path / "girder.toml").write_text(text)
        elif language == "console":
            for line in text.splitlines():
                arguments = shlex.split(line.removeprefix("$ closedform"))
                subprocess.run([sys.executable, "-m", "closedform.cli", *arguments], check=True)
        elif language == "pycon":
            importlib.invalidate_caches()
            example = doctest.DocTestParser().get_doctest(text, {}, "README", None, None)
            assert doctest.DocTestRunner().run(example).failed == 0


def test_links_lead_to_files():
    targets = re.findall(r"\]\(([^)]+)\)", README)
    assert targets
    assert [target for target in targets if not (ROOT / target).is_file()] == []
