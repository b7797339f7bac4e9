"""Validate TOML tables with pydantic, and report its findings as file, place, cause and cure."""

import re
import tomllib
from collections.abc import Collection, Hashable, Sequence
from functools import cache, partial
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails

from rfamp.errors import InputError, quoted, suggest
from rfamp.units import format_quantity, parse_positive, parse_quantity, parse_termination

_COUNTS = (int, int | None)
MAX_FILE_BYTES = 1_000_000
FREQUENCY_RANGE_HZ = (1e-3, 1e13)


def positive(unit: str) -> BeforeValidator:
    """For ``Annotated[float, positive("V")]``."""
    return BeforeValidator(partial(parse_positive, unit=unit))


def signed(unit: str) -> BeforeValidator:
    return BeforeValidator(partial(parse_quantity, unit=unit))


def parse_frequency(value: object) -> float:
    frequency_hz = parse_positive(value, "Hz")
    if not FREQUENCY_RANGE_HZ[0] <= frequency_hz <= FREQUENCY_RANGE_HZ[1]:
        raise InputError(f"{quoted(value)} is out of range; stay between 0.001 Hz and 10 THz")
    return frequency_hz


def parse_rising(value: object) -> tuple[float, ...]:
    """One frequency, or a list of them from low to high."""
    items = value if isinstance(value, list | tuple) else [value]
    frequencies_hz = tuple(parse_frequency(item) for item in items)
    if not 1 <= len(frequencies_hz) <= 100:
        raise InputError('give 1 to 100 frequencies, such as ["54 MHz", "108 MHz"]')
    if list(frequencies_hz) != sorted(set(frequencies_hz)):
        listed = ", ".join(format_quantity(f, "Hz", 6) for f in frequencies_hz[:4])
        raise InputError(f"{listed} are swapped or equal; put the lower frequency first")
    return frequencies_hz


def parse_band(value: object) -> tuple[float, float]:
    """Two edges in a list or as ``"54MHz:108MHz"``, or one frequency."""
    if isinstance(value, str) and ":" in value:
        value = value.split(":")
    edges = parse_rising(value)
    if len(edges) > 2 or (len(edges) == 1 and isinstance(value, list)):
        raise InputError('a band has two edges, such as ["54 MHz", "108 MHz"]')
    return edges[0], edges[-1]


def _termination(value: object) -> float:
    ohms = parse_termination(value)
    if 0 < ohms < 1e-6 or 1e12 < ohms < float("inf"):
        raise InputError(f'{quoted(value)} is out of range; write "short" or "open"')
    return ohms


def _name(value: object) -> object:
    return str(value) if type(value) is int else value


Frequency = Annotated[float, BeforeValidator(parse_frequency)]
Frequencies = Annotated[tuple[float, ...], BeforeValidator(parse_rising)]
FrequencyBand = Annotated[tuple[float, float], BeforeValidator(parse_band)]
Termination = Annotated[float, PlainValidator(_termination)]
Decibels = Annotated[float, signed("dB")]
PositiveDecibels = Annotated[float, positive("dB")]
Fraction = Annotated[float, positive("%")]
Name = Annotated[str, BeforeValidator(_name)]  # of a node or port, which may be a number


class Table(BaseModel):
    """A TOML table whose keys are all known. A key that is a Python keyword takes an alias."""

    model_config = ConfigDict(frozen=True, strict=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        types = _annotations(cls)
        refuse_unknown_keys(data, types)
        return {key: _as_meant(value, types[key]) for key, value in data.items()}

    @classmethod
    def read(cls, data: object) -> Self:
        """The validated table, or an `InputError` whose place starts inside it."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _explained(error.errors()[0]) from None


@cache
def _annotations(table: type[Table]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in table.model_fields.items()}


def refuse_unknown_keys(data: dict[str, Any], known: Collection[str]) -> None:
    for key in data:
        if key not in known:
            raise InputError(f"unknown key; {suggest(key, known)}", place=place_text([key]))


def place_text(keys: Sequence[str | int]) -> str:
    """Such as ``ladder[2].shunt``. People count from 1."""
    words = (
        f"[{key + 1}]" if isinstance(key, int) else f".{key if _is_bare(key) else quoted(key)}"
        for key in keys
    )
    return "".join(words).removeprefix(".")


def parse_toml(text: str) -> dict[str, Any]:
    """The document. Curly quotes and fixed spaces from a word processor count as plain ones."""
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(plain_typography(text))
    except tomllib.TOMLDecodeError as error:
        cause, _, where = str(error).partition(" (at ")
        cure = 'check the TOML there: a value with a unit needs quotes, as in "75 ohm"'
        raise InputError(f"{cause.lower()}; {cure}", place=where.rstrip(")")) from None
    except (RecursionError, ValueError):
        raise InputError("a value is nested too deeply or far too long; simplify it") from None


def plain_typography(text: str) -> str:
    return text.translate(str.maketrans("“”„\u00a0\u202f\u2009", '"""   '))


def _as_meant(value: object, annotation: Hashable) -> object:
    """A choice in any case, with or without hyphens ("Low-pass"); a count in quotes."""
    if not isinstance(value, str):
        return value
    if annotation in _COUNTS and re.fullmatch(r"\d{1,9}", value.strip()):
        return int(value)
    choices = _choices(annotation)
    return choices.get(_squeezed(value), value) if choices else value


@cache
def _choices(annotation: Hashable) -> dict[str, object]:
    literals = [kind for kind in (annotation, *get_args(annotation)) if get_origin(kind) is Literal]
    return {_squeezed(str(word)): word for kind in literals for word in get_args(kind)}


def _squeezed(word: str) -> str:
    return re.sub(r"[\s_-]", "", word).lower()


def _is_bare(key: str) -> bool:
    return bool(re.fullmatch(r"[\w-]{1,60}", key))


def _explained(detail: ErrorDetails) -> InputError:
    place, kind = place_text(detail["loc"]), detail["type"]
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.message, place=".".join(filter(None, (place, cause.place))))
    if kind == "missing":
        return InputError("this key is missing; add it", place=place)
    wanted = {
        "model_type": "give a table",
        "dict_type": "give a table",
        "list_type": "give a list in square brackets",
        "string_type": "give text in quotes",
        "int_type": "give a whole number without quotes",
    }.get(kind, detail["msg"].replace("Input should be", "it should be").replace("'", '"'))
    return InputError(f"{quoted(detail['input'])} does not fit here; {wanted}", place=place)
