"""Names and text as mathematics that shows every letter, in both LaTeX and MathJax."""

import re
import unicodedata

# The Greek letters that differ from Latin ones, so that two names never print alike.
_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega varepsilon vartheta varkappa varpi varrho varsigma varphi"
)
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = {name: rf"\{name}" for name in f"{_SMALL} {_CAPITAL} ell infty".split()}
GREEK |= {"lamda": r"\lambda", "Lamda": r"\Lambda"}

_ESCAPES = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", " ": r"\ "}
_ESCAPES |= {letter: f"\\{letter}" for letter in "#$%&_{}"}
_ACCENTS = "hat|bar|tilde|ddot|dot"
_WORD = rf"(?:\\(?:{'|'.join(GREEK)})(?![A-Za-z])|[^\W_])+"
_HEAD = re.compile(rf"(?:\\({_ACCENTS})\{{({_WORD})\}}|({_WORD}))('*)")
_SCRIPT = re.compile(rf"([_^])(?:\{{((?:{_WORD}+|[-+*,' ])+)\}}|({_WORD}|[-+*]))")
# As in SymPy, xbar is x with a bar. A longer word, such as rebar or that, is only a word.
_ACCENTED = re.compile(rf"(?![ctw]hat)([A-Za-z]|{'|'.join(GREEK)})({_ACCENTS}|prime)")


def upright(text: str) -> str:
    """Return any text as it stands."""
    return rf"\mathrm{{{_letters(text)}}}"


def name_latex(name: str) -> str:
    """Return a name with its scripts and Greek letters. One that is no such name stays text."""
    name = unicodedata.normalize("NFKC", name)
    if not (head := _HEAD.match(name)):
        return upright(name)
    accent, inner, word, primes = head.groups()
    scripts: dict[str, list[str]] = {"^": [r"\prime" * len(primes)] if primes else [], "_": []}
    if word and (numbered := re.fullmatch(r"(\D+)([0-9]+)", word)):
        word, scripts["_"] = numbered[1], [numbered[2]]
    if word and (primed := re.fullmatch(r"(.+?)((?:prime){2,})", word)):
        word, scripts["^"] = primed[1], [r"\prime" * primed[2].count("prime")]
    if word and (accented := _ACCENTED.fullmatch(word)):
        inner, accent = accented.groups()
    if accent == "prime":
        word, accent, scripts["^"] = inner, None, [r"\prime"]
    position = head.end()
    while script := _SCRIPT.match(name, position):
        scripts[script[1]].append(_words(script[2] or script[3]))
        position = script.end()
    if position < len(name):
        return upright(name)
    text = rf"\{accent}{{{_words(inner)}}}" if accent else _words(word)
    return text + "".join(f"{at}{{{','.join(parts)}}}" for at, parts in scripts.items() if parts)


def greek_command(letter: str) -> str | None:
    """Return the command of a Greek letter, if it has one."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    return found and GREEK.get(found[2].lower() if found[1] == "SMALL" else found[2].capitalize())


def _words(text: str) -> str:
    def word(found: re.Match[str]) -> str:
        return found[0] if found[0][0] == "\\" else GREEK.get(found[0]) or _letters(found[0])

    return re.sub(r"\\[A-Za-z]+|[^\W\d_]+|[^\x00-\x7f]", word, text)


def _letters(text: str) -> str:
    """Mathematical fonts hold ASCII and Greek alone, so other letters are set as text."""
    latex = "".join(map(_letter, text))
    return re.sub(r"[^\x00-\x7f]+", lambda found: rf"\text{{{found[0]}}}", latex)


def _letter(letter: str) -> str:
    if not letter.isprintable():
        return r"\ "
    command = greek_command(letter)
    return f"{{{command}}}" if command else _ESCAPES.get(letter, letter)
