"""Valid TOML is read as it stands, and what no problem needs is refused before it is parsed."""

import json
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from closedform.problems.errors import InputError
from closedform.problems.text import read_text
from closedform.problems.toml_text import parse_toml

TITLE = "The “Old Mill” footbridge, Anne\u2019s, \u22125\u00a0° \u2013 Ферма"


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_a_title_keeps_every_letter(quote):
    text = f"# it's “new”\ntitle = {quote}{TITLE}{quote}\nlengths = [“a”]\nx = 'n\u00a0\u2212 1'"
    assert parse_toml(text, "f") == {"title": TITLE, "lengths": ["a"], "x": "n - 1"}


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("“”\u2018\u2019\"'\\#.a \u2212", max_size=12))
def test_any_valid_title_is_kept(title):
    text = f"title = {json.dumps(title, ensure_ascii=False)} # {title}\nsource = '{'a.' * 50}'"
    assert parse_toml(text, "f") == tomllib.loads(text)


def test_a_string_that_only_ends_in_a_curly_quote():
    assert parse_toml('name = "mine”', "f") == {"name": "mine"}


@pytest.mark.parametrize("part", ["a", '"a"', "'a' ", "“a”"])
@pytest.mark.parametrize("form", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}"])
def test_a_huge_dotted_key_is_refused_unparsed(part, form, monkeypatch):
    monkeypatch.delattr(tomllib, "loads")
    with pytest.raises(InputError, match="nested too deeply"):
        parse_toml(form.format(".".join([part] * 20_000)), "f")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a" * 200_000 + " = 1", "key is longer"),
        ("kind = 0x" + "f" * 200_000, "more than 300 digits"),
        ("x = " + "{a.b.c = " * 100 + "1" + "}" * 100, "nested too deeply"),
    ],
    ids=range(3),
)
def test_other_huge_things(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_toml(text, "f")


def test_a_declared_code_page_is_honoured(tmp_path):
    text = "# -*- coding: cp1251 -*-\ntitle = 'Ферма'"
    (tmp_path / "f").write_bytes(text.encode("cp1251"))
    assert read_text(tmp_path / "f", 100) == text
