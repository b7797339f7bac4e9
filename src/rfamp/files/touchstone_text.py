"""Split Touchstone text into its options, keywords, comments and numbers."""

import re
from array import array
from dataclasses import dataclass, field, replace

from rfamp.errors import InputError, quoted
from rfamp.files.numerals import HERTZ

FORMS = ("ma", "db", "ri")
_KEYWORD = re.compile(r"\[([^\]]*)\](.*)")
_MAX_COMMENTS = 1000


@dataclass(frozen=True)
class Options:
    """The option line, with the standard's defaults."""

    unit: str = "ghz"
    parameter: str = "s"
    form: str = "ma"
    ohms: tuple[float, ...] = (50.0,)


@dataclass
class Numbers:
    """Every number of a section, with how many stand on which line."""

    values: "array[float]" = field(default_factory=lambda: array("d"))
    counts: "array[int]" = field(default_factory=lambda: array("q"))
    lines: "array[int]" = field(default_factory=lambda: array("q"))


@dataclass
class Scan:
    options: Options | None = None
    keywords: dict[str, tuple[int, str]] = field(default_factory=dict)  # line and argument
    comments: list[str] = field(default_factory=list)
    network: Numbers = field(default_factory=Numbers)
    noise: Numbers = field(default_factory=Numbers)
    section: str = ""  # the last keyword
    doubt: InputError | None = None  # about a line with "#" that may be a mere title


def scan(text: str) -> Scan:
    found = Scan()
    for number, whole in enumerate(text.split("\n"), 1):
        line, mark, comment = whole.partition("!")
        line = line.strip(' \t\f\v;,"')
        if line:
            try:
                _take(found, line, number)
            except InputError as error:
                raise InputError(error.message, place=f"line {number}") from None
        elif mark and len(found.comments) < _MAX_COMMENTS and comment.strip():
            found.comments.append(comment.strip())
    if found.doubt and not found.options:
        raise found.doubt
    return found


def numbers_in(line: str) -> list[float]:
    """Numbers between spaces, semicolons or commas, or with decimal commas."""
    if "," in line or ";" in line or '"' in line:
        line = line.replace(";", " ").replace('"', " ")
        separates = "." in line or re.search(r",\s|,[^\s,]*,", line)
        line = line.replace(",", " " if separates else ".")
    if "_" in line:
        raise ValueError(line)
    return list(map(float, line.split()))


def has_option_line(text: str) -> bool:
    """Whether the text, whatever its file is called, begins as Touchstone does."""
    for line in text[:100_000].split("\n"):
        line = line.partition("!")[0].strip()
        if line.lower().startswith("[version]"):
            return True
        if line.startswith("#") and re.search(r"\b(r\s*\d|[szy]\s+(ma|db|ri)\b)", line, re.I):
            try:
                _options(line)
            except InputError:
                continue
            return True
    return False


def _take(found: Scan, line: str, number: int) -> None:
    if line[0] == "[" and (match := _KEYWORD.fullmatch(line)):
        found.section = " ".join(re.split(r"[\s_-]+", match[1].strip().lower()))
        found.keywords[found.section] = number, match[2].strip(" \t;,")
    elif found.section == "begin information":
        return
    elif line[0] == "#":
        _take_options(found, line, number)
    elif found.section == "reference":
        first, argument = found.keywords["reference"]
        found.keywords["reference"] = first, f"{argument} {line}"
    else:
        _take_numbers(found, line, number)


def _take_options(found: Scan, line: str, number: int) -> None:
    try:
        options = _options(line)
    except InputError as error:
        found.doubt = found.doubt or InputError(error.message, place=f"line {number}")
        return
    if found.options not in (None, options) and line != "#":
        if found.options != Options() or found.network.lines:
            raise InputError("this option line contradicts an earlier one; keep one of them")
        found.options = None  # the earlier one was a bare "#" above the title
    found.options = found.options or options


def _take_numbers(found: Scan, line: str, number: int) -> None:
    try:
        values = numbers_in(line)
    except ValueError:
        words = line.replace(";", " ").split()
        is_title = not found.network.lines and 2 * sum(map(_is_number, words)) <= len(words)
        if (is_title and not (found.options and _is_number(words[0]))) or found.section == "end":
            found.comments.append(line)
            return
        word = next((word for word in words if not _is_number(word)), line)
        raise InputError(
            f'{quoted(word)} is not a number; correct it, or begin the line with "!"'
        ) from None
    if found.section == "end":
        raise InputError("there are numbers after [End]; give each network its own file")
    target = found.noise if found.section == "noise data" else found.network
    target.values.extend(values)
    target.counts.append(len(values))
    target.lines.append(number)


def _is_number(word: str) -> bool:
    try:
        return bool(numbers_in(word))
    except ValueError:
        return False


def _options(line: str) -> Options:
    options = Options()
    ohms: list[float] = []
    given = set()
    words = re.findall(r"[a-z]+|[+-]?\d+(?:[.,]\d*)?(?:e[+-]?\d+)?|[^\s#;,=]", line[:2000].lower())
    for word in words:
        kinds = {"unit": HERTZ, "form": FORMS, "parameter": tuple("syzhg")}
        kind = next((kind for kind, known in kinds.items() if word in known), None)
        if kind and kind not in given:
            given.add(kind)
            options = replace(options, **{kind: word})
        elif "r" in words and word[-1] in "0123456789.,":
            ohms.append(float(word.replace(",", ".")))
        elif word not in ("r", "ohm", "ohms"):
            raise InputError(
                f'{quoted(word)} does not fit in the option line; write it like "# MHz S DB R 50"'
            )
    return replace(options, ohms=tuple(ohms)) if ohms else options
