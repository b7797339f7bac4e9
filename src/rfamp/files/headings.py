"""What a table's column holds, by its heading."""

import re
from typing import Literal, NamedTuple

from rfamp.circuit.response import Route

Role = Literal["frequency", "s", "input", "output", "gain", "loss", "phase", "other", ""]
_FORMS = {
    "mag": "mag|magnitude|abs|lin|linmag|linear|m",
    "db": "db|magdb|dbmag|magnitudedb|logmag|logmagdb|logmagnitude|logmagnitudedb|gain|gaindb",
    "deg": "(deg|degrees|ang|angle|arg|phase|phi|a|p)(deg|degrees)?",
    "re": "re|real|realu",
    "im": "im|imag|imaginary|imagu",
    "vswr": "v?swr",
    "": "",
}
_ROLES: tuple[tuple[Role, str], ...] = (
    (
        "other",
        r"^(no|nr|n|#|index|point|row|ch|channel|notes?|comments?|remarks?)$|delay|time|date",
    ),
    ("frequency", r"fre[qck]|stimulus|^f\b|^f?[kmg]?hz$"),
    ("phase", r"phase|angle|\bdeg|°"),
    ("loss", r"loss|atten|^il\b|dämpf"),
    ("gain", r"gain|response|ratio"),
    ("output", r"\b[pvul]?out(put)?\b"),
    ("input", r"\b[pvul]?input\b|\b[pvul]in\b|^in\b|\bin$|\b(ref|reference|source|thru|through)\b"),
)
_UNIT = re.compile(r"\b(?:f)?([kmg]?hz|db ?uv(?:per ?meter|/m)?|db ?mv|dbm|dbv|db|[mu]?v|m?w)\b")


class Heading(NamedTuple):
    role: Role
    unit: str  # in lower case, without spaces
    route: Route = (0, 1)  # of an S-parameter
    form: str = ""  # a key of _FORMS, or "other"


def heading(text: str) -> Heading:
    words = " ".join(re.sub(r"[_()\[\]:!]|/(?!m\b)", " ", text.lower()).split())
    unit = unit_in(words)
    if parameter := s_parameter(text):
        return Heading("s", unit, *parameter)
    if re.search(r"return ?loss|^rl\b|\bv?swr\b", words):
        return Heading("s", unit, (0, 0), "vswr" if "swr" in words else "loss")
    if words in ("re", "real", "im", "imag", "imaginary"):
        return Heading("s", unit, (0, 1), words[:2])
    return Heading(next((r for r, pattern in _ROLES if re.search(pattern, words)), ""), unit)


def unit_in(words: str) -> str:
    found = _UNIT.findall(words.lower())
    return re.sub(r"per ?meter", "/m", found[-1]).replace(" ", "") if found else ""


def s_parameter(text: str) -> tuple[Route, str] | None:
    """The route and form in a heading such as ``S21 (dB)``, ``|S11|`` or ``re:Trc1_S21``."""
    plain = re.sub(r"\b(trc|trace|tr|ch)_? ?\d+|\[u\]", "", text.lower())
    word = re.sub(r"[^a-z0-9]", "", re.sub("[∠<°φ]", "deg", plain, count=1))
    match = re.fullmatch(r"([a-z]*)s([1-9])([1-9])([a-z]*)", word)
    if not match:
        return None
    rest = match[1] + match[4] or ("mag" if "|" in text else "")
    form = next((key for key, words in _FORMS.items() if re.fullmatch(words, rest)), "other")
    return (int(match[3]) - 1, int(match[2]) - 1), form
