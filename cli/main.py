"""The `closedform` command: finds the subcommand, and turns errors into messages."""

import errno
import io
import os
import sys
from pathlib import Path
from typing import NoReturn

import click

from ..problems.errors import InputError, NoClosedFormError, VerificationError
from ..problems.spelling import suggestion
from ..workbench.tuning import tune_process
from . import catalogue, functions, problems, train_command

_BAD_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG}
_BAD_PATH |= {errno.EACCES, errno.EPERM, errno.EROFS, errno.ELOOP, errno.EINVAL}


class _Commands(click.Group):
    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in self.commands:
            hint = suggestion(cmd_name, self.list_commands(ctx))
            raise InputError(f"there is no command {cmd_name!r}. {hint}")
        return self.commands[cmd_name]


@click.group(
    cls=_Commands,
    commands=[
        command
        for module in (catalogue, functions, problems, train_command)
        for command in vars(module).values()
        if isinstance(command, click.Command)
    ],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="closedform")
@click.pass_context
def closedform(context: click.Context) -> None:
    """Derive, compile, verify and publish closed-form results of structural mechanics."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def main() -> None:
    tune_process()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a pipe on Windows has a code page
    try:
        sys.exit(closedform.main(prog_name="closedform", standalone_mode=False) or 0)
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "closedform"
        _fail(f"{error.format_message()} See '{path} --help'.", 2)
    except InputError as error:
        _fail(str(error), 2)
    except OSError as error:
        if _is_bad_path(error):
            _fail(f"{error.filename}: {error.strerror}. Check the path and its rights.", 2)
        if error.errno in (errno.ENOSPC, errno.ENOMEM, errno.EMFILE):
            _fail(f"{error.strerror}. Finished files are whole.", 1)
        _fail_internally(error)
    except (NoClosedFormError, VerificationError) as error:
        _fail(str(error), 1)
    except click.Abort:
        _fail("interrupted. Finished files are whole.", 130)
    except Exception as error:
        _fail_internally(error)


def _is_bad_path(error: OSError) -> bool:
    """A file that is missing from the package itself is no fault of the user's."""
    if error.errno not in _BAD_PATH or not isinstance(error.filename, str | os.PathLike):
        return False
    package = Path(__file__).resolve().parent.parent
    return error.errno != errno.ENOENT or not Path(error.filename).resolve().is_relative_to(package)


def _fail_internally(error: Exception) -> NoReturn:
    cause = f"{type(error).__name__}: {error}".splitlines()[0][:200]
    _fail(f"internal fault ({cause}).\nSet CLOSEDFORM_TRACEBACK=1 to see where.", 1)


def _fail(message: str, code: int) -> NoReturn:
    if os.environ.get("CLOSEDFORM_TRACEBACK"):
        raise
    click.echo(f"error: {message}", err=True)
    sys.exit(code)
