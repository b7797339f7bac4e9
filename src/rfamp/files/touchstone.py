"""Read Touchstone 1 and 2.

scikit-rf's reader is not used: it tries to unpickle a path, takes a row that is out of order for
noise data, and refuses option fields in another order.
"""

import logging
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rfamp.analysis.measurement import Measurement, NoiseRow, tidy_response
from rfamp.circuit.response import Complexes, Floats
from rfamp.errors import InputError, located, quoted
from rfamp.files.delimited import read_content
from rfamp.files.disk import PathLike
from rfamp.files.numerals import HERTZ, from_pairs
from rfamp.files.touchstone_text import Numbers, Options, Scan, numbers_in, scan
from rfamp.units import format_quantity

MAX_PORTS = 64
HIGHEST_HZ = 2e12  # above every network analyser
SUFFIX = re.compile(r"\.(?:[syzhg](\d{1,3})p|ts|snp)", re.IGNORECASE)
_log = logging.getLogger(__name__)
_Lines = NDArray[np.int64]


def read_touchstone(path: PathLike) -> Measurement:
    """The file's S-parameters, at its own port resistances, with its noise rows and comments."""
    with located(file=path):
        content = read_content(Path(path))
        if isinstance(content, bytes):
            raise InputError("this is a workbook or archive; give a Touchstone text file")
        return parse_touchstone(content, Path(path))


def parse_touchstone(
    text: str, path: Path, unit: str | None = None, form: str | None = None
) -> Measurement:
    """`unit` and `form`, in lower case, stand in for those of the option line."""
    found = scan(text)
    if not found.network.lines:
        raise InputError("there are no rows of numbers; is this the right file?")
    if "mixed mode order" in found.keywords:
        raise _at(found, "mixed mode order", "mixed-mode data is not read; export it single-ended")
    options = found.options or Options()
    options = replace(options, unit=unit or options.unit, form=form or options.form)
    ports = _port_count(found, path)
    ohms = _resistances(found, options, ports)
    is_v2 = "number of ports" in found.keywords or found.keywords.get("version", (0, "1"))[1] >= "2"
    if ports == 2 and not is_v2:
        _split_off_noise(found)
    cells = _cells(found, ports)
    rows, lines = _rows(found.network, 1 + 2 * len(cells), _declared(found, "frequencies"))
    _require_plausible(rows, lines, options, found.options is not None)
    if found.options is None and not (unit and form):
        _log.warning(
            '%s: there is no option line, so it is read as "# %s S %s R 50"',
            path,
            options.unit[:-2].upper().replace("K", "k") + "Hz",
            options.form.upper(),
        )
    s = _matrices(rows, cells, ports, options.form)
    if options.parameter != "s":
        s = _to_s(s, options.parameter, np.array(ohms) if is_v2 else np.ones(ports))
    response = tidy_response(str(path), rows[:, 0] * HERTZ[options.unit], s, ohms)
    noise = _noise(found, HERTZ[options.unit], 1.0 if is_v2 else ohms[0])
    return Measurement(path.name, response, noise, tuple(found.comments))


def _at(found: Scan, keyword: str, message: str) -> InputError:
    return InputError(message, place=f"line {found.keywords[keyword][0]}")


def _declared(found: Scan, what: str) -> int | None:
    keyword = f"number of {what}"
    if keyword not in found.keywords:
        return None
    argument = found.keywords[keyword][1]
    if not re.fullmatch("[0-9]{1,9}", argument):
        raise _at(found, keyword, f"{quoted(argument)} is not a count; give a whole number")
    return int(argument)


def _port_count(found: Scan, path: Path) -> int:
    """From the keyword, else from the file's name, else from the length of the first row."""
    ports = _declared(found, "ports")
    if ports is None and (match := SUFFIX.fullmatch(path.suffix)) and match[1]:
        ports = int(match[1])
    if ports is None:
        counts = found.network.counts
        end = next((n for n in range(1, len(counts)) if counts[n] % 2), len(counts))
        ports = max(1, round(math.sqrt(sum(counts[:end]) // 2)))
    if not 1 <= ports <= MAX_PORTS:
        raise InputError(f"{ports} ports are out of range; export 1 to {MAX_PORTS} of them")
    return ports


def _resistances(found: Scan, options: Options, ports: int) -> list[float]:
    ohms = list(options.ohms)
    if "reference" in found.keywords:
        try:
            ohms = numbers_in(found.keywords["reference"][1])
        except ValueError:
            ohms = []
    if len(ohms) not in (1, ports) or not all(1e-6 < each < 1e12 for each in ohms):
        message = "the reference is not one positive resistance for each port; correct it"
        raise (
            _at(found, "reference", message)
            if "reference" in found.keywords
            else InputError(message)
        )
    return ohms * (ports // len(ohms))


def _cells(found: Scan, ports: int) -> list[tuple[int, int]]:
    """The row and column of the matrix for each pair of numbers, in the file's order."""
    cells = [(row, column) for row in range(ports) for column in range(ports)]
    shape = found.keywords.get("matrix format", (0, "full"))[1].lower()
    order = found.keywords.get("two port data order", (0, "21_12"))[1]
    if shape not in ("full", "lower", "upper"):
        raise _at(found, "matrix format", f"{quoted(shape)} is unknown; give Full, Lower or Upper")
    if order not in ("21_12", "12_21"):
        raise _at(found, "two port data order", f"{quoted(order)} is unknown; give 21_12 or 12_21")
    if shape != "full":
        return [(a, b) for a, b in cells if (a >= b if shape == "lower" else a <= b)]
    return [(b, a) for a, b in cells] if ports == 2 and order == "21_12" else cells


def _split_off_noise(found: Scan) -> None:
    """Version 1 marks noise rows only by their length, and by a frequency that starts again."""
    network = found.network
    first = len(network.counts)
    while first and network.counts[first - 1] == 5:
        first -= 1
    start = len(network.values) - 5 * (len(network.counts) - first)
    if not 0 < first < len(network.counts):
        return
    if len(network.counts) - first == 1 and network.values[start] > max(network.values[:start:9]):
        return  # a last row that was cut short
    found.noise = Numbers(network.values[start:], network.counts[first:], network.lines[first:])
    del network.values[start:], network.counts[first:], network.lines[first:]


def _rows(numbers: Numbers, width: int, declared: int | None) -> tuple[Floats, _Lines]:
    """One row for each frequency, however many lines it takes, and the line where it starts."""
    counts, lines = np.array(numbers.counts), np.array(numbers.lines)
    ends = np.cumsum(counts)
    starts_row = (ends - counts) % width == 0
    broken = (ends - counts) // width != (ends - 1) // width
    if declared is None or declared * width != ends[-1]:
        broken |= (counts % 2 == 1) != starts_row  # only a frequency makes a line's count odd
    broken[-1] |= ends[-1] % width != 0
    if broken.any():
        line = lines[np.flatnonzero(starts_row[: broken.argmax() + 1])[-1]]
        raise InputError(
            f"this row does not have the {width} numbers that each frequency needs; complete or "
            "delete it, or correct the number of ports in the file's name (.s1p, .s2p)",
            place=f"line {line}",
        )
    rows = np.frombuffer(numbers.values).reshape(-1, width)
    if declared is not None and len(rows) < declared:
        raise InputError(
            f"the file ends after {len(rows)} of its {declared} frequencies; export it again, "
            "or correct the number that it states",
            place=f"line {lines[-1]}",
        )
    return rows, lines[starts_row]


def _require_plausible(rows: Floats, lines: _Lines, options: Options, is_stated: bool) -> None:
    sound = np.abs(rows) < 1e100
    if options.form == "db":
        sound[:, 1::2] |= rows[:, 1::2] == -np.inf  # how scikit-rf writes a zero
    highest_hz = min(float(rows[:, 0].max()), 1e100) * HERTZ[options.unit]
    cause = "by the option line" if is_stated else "there is no option line, and by the defaults"
    cure = (
        f'{"correct" if is_stated else "add"} that line (such as "# Hz S DB R 50"), '
        "or give --frequency-unit and --format"
    )
    faults = [
        (~sound.all(axis=1), "a value is not a finite number; correct or delete the row"),
        (rows[:, 0] < 0, "the frequency is negative; correct or delete the row"),
        (
            rows[:, 0] > HIGHEST_HZ / HERTZ[options.unit],
            f"{cause} the frequencies are terahertz, up to "
            f"{format_quantity(highest_hz, 'Hz')}; {cure}",
        ),
        (
            (rows[:, 1::2] < 0).any(axis=1) & (options.form == "ma"),
            f"{cause} the data is magnitude and angle, but a magnitude is negative; {cure}",
        ),
    ]
    for wrong, message in faults:
        if wrong.any():
            raise InputError(message, place=f"line {lines[wrong.argmax()]}")


def _matrices(rows: Floats, cells: list[tuple[int, int]], ports: int, form: str) -> Complexes:
    s = np.empty((len(rows), ports, ports), complex)
    is_blank = {}
    for index, cell in enumerate(cells):
        pair = rows[:, 1 + 2 * index : 3 + 2 * index]
        s[:, *cell] = from_pairs(pair[:, 0], pair[:, 1], form)
        is_blank[cell] = not pair.any() or np.abs(s[:, *cell]).max() < 1e-9
        if len(cells) < ports**2:
            s[:, *cell[::-1]] = s[:, *cell]
    # An analyser that drives one port only, such as a NanoVNA, fills the other columns with zeros.
    if ports == 2 and is_blank.get((0, 1)) and is_blank[1, 1]:
        s[:, :, 1] = np.nan
        if is_blank.get((1, 0)):
            s[:, 1, 0] = np.nan
    return s


def _to_s(matrix: Complexes, parameter: str, ohms: Floats) -> Complexes:
    """S = D (P - 1) / (P + 1) for normalised P; D is -1 at a port that P drives by voltage."""
    if parameter in "hg" and len(ohms) != 2:
        raise InputError("only a two-port has H or G parameters; correct the option line")
    sign = np.resize({"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}[parameter], len(ohms))
    scale, one = ohms ** (-sign / 2), np.eye(len(ohms))
    normal = matrix * scale * scale[:, None]
    try:
        return np.asarray(sign[:, None] * np.linalg.solve(normal + one, normal - one))
    except np.linalg.LinAlgError:
        raise InputError("this data has no S-parameters; check the option line") from None


def _noise(found: Scan, hertz: float, ohms: float) -> tuple[NoiseRow, ...]:
    if not found.noise.lines:
        return ()
    rows, lines = _rows(found.noise, 5, _declared(found, "noise frequencies"))
    if (wrong := ~(np.abs(rows) < 1e100).all(axis=1)).any():
        raise InputError(
            "a noise value is not a finite number; correct or delete the row",
            place=f"line {lines[wrong.argmax()]}",
        )
    rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
    optimum = from_pairs(rows[:, 2], rows[:, 3], "ma").tolist()
    return tuple(
        NoiseRow(row[0] * hertz, row[1], reflection, row[4] * ohms)
        for row, reflection in zip(rows.tolist(), optimum, strict=True)
    )
