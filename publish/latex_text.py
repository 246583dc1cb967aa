"""Plain text in LaTeX, with a substitute for each letter that a font may lack."""

import re
import unicodedata

from ..derivations.records.lettering import greek_command

_ESCAPES = {letter: f"\\{letter}" for letter in "#$%&{}"}
_ESCAPES |= {"_": r"\_\allowbreak{}", "\\": r"\textbackslash{}", "~": r"\textasciitilde{}"}
_ESCAPES |= {"^": r"\textasciicircum{}", "[": "{[}", "]": "{]}"}
_SIGNS = "- le ge ne approx sim equiv infty partial surd sum int in nabla angle perp varnothing"
_MATHEMATICS = {
    sign: name if name == "-" else rf"\{name}"
    for sign, name in zip("\u2212≤≥≠≈\u223c≡∞∂√∑∫∈∇∠⊥⌀", _SIGNS.split(), strict=True)
} | {"\u2032": "{}'", "\u2033": "{}''", "ς": r"\varsigma"}
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
_STROKED = {"Ħ": ("H", ".75"), "ħ": ("h", ".75"), "Ŧ": ("T", ".2"), "ŧ": ("t", ".1")}


def escaped(text: str) -> str:
    words = " ".join(unicodedata.normalize("NFC", text).split())
    return marked("".join(_ESCAPES.get(letter, letter) for letter in words if letter.isprintable()))


def marked(latex: str) -> str:
    """Mark Cyrillic words, for which pdfTeX must change its font."""
    return re.sub("[\u0400-\u04ff]+", lambda found: rf"\cyrillic{{{found[0]}}}", latex)


def substitutes(latex: str) -> dict[str, tuple[str, str]]:
    """Return the code point and the substitute of each letter past ASCII."""
    letters = sorted(letter for letter in set(latex) if not letter.isascii())
    return {letter: (f"{ord(letter):04X}", _substitute(letter)) for letter in letters}


def _substitute(letter: str) -> str:
    if command := greek_command(letter) or _MATHEMATICS.get(letter):
        return rf"\ensuremath{{{command}}}"
    if letter in _STROKED:
        base, height = _STROKED[letter]
        return rf"\leavevmode\rlap{{\kern.1em\raisebox{{{height}ex}}{{-}}}}{base}"
    plain = unicodedata.normalize("NFKC", letter)
    if plain.isascii() and plain.isalnum():
        tag = unicodedata.decomposition(letter).split()[0]
        return f"{_SCRIPTS.get(tag, '')}{{{plain}}}"
    return rf"\lacking{{{ord(letter):04X}}}"
