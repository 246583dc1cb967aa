"""The failures that reach a user as a message, each with its exit code."""


class InputError(ValueError):
    """Bad input. The message names the cause and the mend in one or two lines. Exit code 2."""


class NoClosedFormError(RuntimeError):
    """No formula was found. The message says what was tried. Exit code 1."""


class VerificationError(RuntimeError):
    """A formula failed a check, or has none. Exit code 1."""
