import sys

import pytest

from closedform.cli.main import main


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """Run the command in a scratch folder, and give its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CLOSEDFORM_TRACEBACK", raising=False)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["closedform", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run
