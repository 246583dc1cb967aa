"""A problem file as people save it reads like a clean one, or is refused with the cause."""

import pytest

from closedform.problems.errors import InputError
from closedform.problems.files import CATALOGUE, LIMIT_BYTES, catalogue_problem, read_problem

CLEAN = (CATALOGUE / "sprengel.toml").read_text("utf-8")
COMMENTED = f"# Ферма\n{CLEAN}"


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "mine.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
        return read_problem(tmp_path / "mine.toml")

    return read


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(COMMENTED.replace("\n", newline).encode(encoding)) == catalogue_problem("sprengel")


def test_typographic_quotes_blanks_and_minus_signs(read):
    pasted = CLEAN.replace('"a"', "“a”").replace(" = ", "\u00a0= ").replace("-1]", "−1]")
    assert read(pasted) == catalogue_problem("sprengel")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("", "is empty"),
        (b"PK\3\4 a spreadsheet", "not a text file"),
        ("#" * (LIMIT_BYTES + 1), "larger than the limit"),
        ("x = " + "[" * 5000, "nested too deeply"),
        ("x = " + "9" * 5000, "not valid TOML"),
        ("My truss\n" + CLEAN, "Start a title or comment with #"),
        ("top = 0,5", "decimal point"),
        ("at = [0; 0]", "by commas"),
        ("z = r**2", "need quotes"),
        ('kind = "shel"', "Did you mean 'shell'"),
        ('name = "ферма"'.encode("cp1251"), "Save it as UTF-8"),
        (CLEAN.replace('name = "sprengel"', 'name = "math"'), "would hide Python's module"),
        (CLEAN.replace('name = "sprengel"', 'name = "../up"'), "no identifier"),
    ],
    ids=range(13),
)
def test_refusals_name_the_cause(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)
