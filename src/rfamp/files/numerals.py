"""Numbers as tables hold them: with either decimal mark, grouped digits and a PDF's typography."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rfamp.circuit.response import Complexes, Floats
from rfamp.errors import InputError, quoted

HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣", "-")
    | dict.fromkeys("“”„", '"')
    | dict.fromkeys("’‘", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad", "")
    | {"μ": "u"}
)
_CELL = re.compile(
    r"'?([+-]?) ?([.,]?\d(?:[\d.,]|[ '](?=\d{3}(?!\d)))*)([eE][+-]?\d{1,4})? ?([^\d\s.,;|+-]{0,14})"
)
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def plain_text(text: str) -> str:
    """Typographic minus signs, spaces, quotes and ligatures as plain ones; µ as u."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)


def is_numeral(cell: str) -> bool:
    """Whether the cell is a number, perhaps with a unit, under some decimal mark."""
    return len(cell) <= 80 and bool(_CELL.fullmatch(cell))


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers."""

    decimal: str = "."
    groups: bool = False  # whether the other mark is known to group thousands

    def quantity(self, cell: str) -> tuple[float, str] | None:
        """The number and the unit behind it, or None if the cell holds no finite number."""
        if self.decimal == "." and "_" not in cell:
            try:
                value = float(cell)
                return (value, "") if math.isfinite(value) else None
            except ValueError:
                pass
        if len(cell) > 80 or not (match := _CELL.fullmatch(cell)):
            return None
        sign, digits, exponent, unit = match.groups("")
        if not exponent and not self.groups and self.decimal not in digits:
            _refuse_ambiguous(digits)
        if not exponent and _GROUPED[self.decimal].fullmatch(digits):
            digits = re.sub(rf"[^\d{self.decimal}]", "", digits)
        try:
            value = float(sign + digits.replace(",", ".") + exponent)
        except ValueError:
            return None
        return (value, unit) if math.isfinite(value) else None


def notation_of(cells: Iterable[str], decimal: str | None, commas_separate: bool) -> Notation:
    """What the cells show of the file's habits, unless `decimal` names the mark."""
    if decimal is not None:
        marks = {"point": ".", "comma": ",", ".": ".", ",": ","}
        if decimal not in marks:
            raise InputError(f'{quoted(decimal)} is no decimal mark; give "point" or "comma"')
        return Notation(marks[decimal], True)
    votes, grouped = {".": 0, ",": 0}, set()
    for cell in cells:
        if not is_numeral(cell) or not (match := _CELL.fullmatch(cell)):
            continue
        digits = match[2]
        found = re.findall("[.,]", digits)
        if len(found) == 1 and (match[3] or not _EITHER.fullmatch(digits)):
            votes[found[0]] += 1
        elif len(found) > 1:
            for mark in [mark for mark in votes if _GROUPED[mark].fullmatch(digits)]:
                votes[mark] += 1
                grouped.add(mark)
    mark = "," if votes[","] > votes["."] else "."
    return Notation(mark, mark in grouped or (commas_separate and votes["."] > 0 == votes[","]))


def from_pairs(first: Floats, second: Floats, form: str) -> Complexes:
    """Real and imaginary ("ri"), magnitude and degrees ("ma"), or dB and degrees ("db")."""
    if form == "ri":
        return np.asarray(first + 1j * second)
    size = 10 ** (np.minimum(first, 1000) / 20) if form == "db" else first
    return np.asarray(size * np.exp(1j * np.radians(second)))


def _refuse_ambiguous(digits: str) -> None:
    if _EITHER.fullmatch(digits):
        raise InputError(
            f'"{digits}" is ambiguous: its mark may stand for decimals or thousands; '
            "rewrite it, or name the decimal mark with --decimal point or --decimal comma"
        )
