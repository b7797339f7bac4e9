"""S-parameters from ngspice.

For its AC analysis, the deck holds one copy of the circuit for each port, driven there. An active
circuit takes the S-parameter analysis of ngspice 37 and later, which needs only one DC solution.
"""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from rfamp.circuit.model import Circuit, Element, Port
from rfamp.circuit.response import Band, Complexes, Floats, Response, from_drive, transfer_kind
from rfamp.engines import session
from rfamp.engines.linear import NUDGES
from rfamp.engines.netlist import netlist, number, options, terminated

_POINTS_PER_RUN = 2000  # the time limit is for each run


def solve(circuit: Circuit, frequency_hz: Floats) -> Response:
    """The circuit's small-signal response at these frequencies."""
    starts = range(0, len(frequency_hz), _POINTS_PER_RUN)
    s = [_solve_run(circuit, frequency_hz[i : i + _POINTS_PER_RUN]) for i in starts]
    return Response(frequency_hz, np.concatenate(s), circuit.ports)


def log_grid(band: Band, per_decade: int) -> Floats:
    """Both ends, and between them the log steps that every analysis of ngspice can sweep."""
    steps = np.arange(math.ceil(per_decade * math.log10(band[1] / band[0]) - 1e-6))
    return np.append(band[0] * 10 ** (steps / per_decade), band[1])


def _solve_run(circuit: Circuit, frequency_hz: Floats) -> Complexes:
    size, is_whole = len(circuit.ports), transfer_kind(circuit.ports) == "power"
    sweeps = list(sweep_commands(frequency_hz)) if circuit.is_active else []
    if sweeps and is_whole and all(_suits_sp(*sweep) for sweep in sweeps) and _has_sp():
        return _swept(*_port_deck(circuit), sweeps, "sp").reshape(-1, size, size)
    deck, probes = _matrix_deck(circuit)
    values = _swept(deck, probes, sweeps) if sweeps else _point_by_point(deck, probes, frequency_hz)
    raw = np.full((len(frequency_hz), size, size), np.nan, complex)
    if is_whole:
        raw[:] = values.reshape(-1, size, size)
    else:
        raw[:, 1, 0] = values[:, 0]
    return from_drive(frequency_hz, raw, circuit.ports).s


def _per_decade(run: Floats) -> float:
    return (len(run) - 1) / math.log10(run[-1] / run[0])


def _suits_sp(sweep: str, run: Floats) -> bool:
    """An AC sweep stretches its log steps to end on its stop frequency, and `sp` does not."""
    return sweep.startswith("lin") or abs(_per_decade(run) - round(_per_decade(run))) < 1e-8


def sweep_commands(frequency_hz: Floats) -> Iterator[tuple[str, Floats]]:
    """Split frequencies into ngspice sweeps, such as ``lin 11 1e6 2e6``, each with its points.

    Runs of equal steps or equal ratios become one sweep each, so pass grids end to end, unsorted.
    """
    start = 0
    while start < len(frequency_hz):
        rest = frequency_hz[start:]
        even = _run_length(np.diff(rest))
        # Under a decade, some whole number of points per decade gives any number of steps.
        ratio = int((rest[: _run_length(np.diff(np.log(rest)))] < 9 * rest[0]).sum())
        run = rest[: max(even, ratio)] if max(even, ratio) > 2 else rest[:1]  # `lin 2` is 1 point
        span = f"{number(run[0])} {number(run[-1])}"
        if len(run) == 1 or even >= ratio:
            yield f"lin {len(run)} {span}", run
        else:
            stop = number(run[-1] * (1 + 1e-12))  # so that rounding drops no point
            yield f"dec {math.ceil(_per_decade(run) - 1e-8)} {number(run[0])} {stop}", run
        start += len(run)


def _run_length(steps: Floats) -> int:
    """How many points the leading run of equal, rising steps joins."""
    if not len(steps) or steps[0] <= 0:
        return 1
    return 1 + int(np.argmin([*np.isclose(steps, steps[0], rtol=1e-7, atol=0), False]))


@cache
def _has_sp() -> bool:
    ports = (Port("in", "a", 50), Port("out", "b", 50))
    deck, probes = _port_deck(Circuit(ports, (Element("R", "R1", ("a", "b"), 100),)))
    (vectors,) = session.run(deck, [session.Step(["sp lin 1 1e6 1e6"], probes)]).vectors
    return vectors is not None and np.allclose(vectors, 0.5)


def _port_deck(circuit: Circuit) -> tuple[str, list[str]]:
    body, numbers = netlist(circuit), range(1, len(circuit.ports) + 1)
    sources = [
        f"Vport{n} {body.node_names[port.node]} 0 dc 0 ac 1 portnum {n} z0 {number(port.ohms)}"
        for n, port in zip(numbers, circuit.ports, strict=True)
    ]
    probes = [f"s_{out}_{into}" for out in numbers for into in numbers]
    lines = ["* rfamp", *body.models, *sources, *body.parts, *options(circuit), ".end"]
    return "\n".join(lines), probes


def _matrix_deck(circuit: Circuit) -> tuple[str, list[str]]:
    """The deck, and the vectors that hold the matrix row by row."""
    body = netlist(circuit)
    ports = circuit.ports
    is_whole = transfer_kind(ports) == "power"
    copies = range(len(ports) if is_whole else 1)
    lines = ["* rfamp", *body.models]
    for driven in copies:
        lines += [f".subckt rfamp_copy{driven}", *terminated(circuit, body, driven, "dc 0 ac 1")]
        lines += [".ends", f"X{driven} rfamp_copy{driven}"]
    probes = [
        f"x{driven}.{body.node_names[port.node]}" if port.ohms else f"v.x{driven}.vport2#branch"
        for port in (ports if is_whole else ports[1:])
        for driven in copies
    ]
    lines += [f".save {probe}" for probe in dict.fromkeys(probes)]
    return "\n".join([*lines, *options(circuit), ".end"]), probes


def _point_by_point(
    deck: str, probes: list[str], frequency_hz: Floats, analysis: str = "ac"
) -> Complexes:
    """One analysis for each point.

    A sweep keeps the pivot order of its first point, and at a lossless resonance that can give
    a wrong answer without a warning. A point costs about 0.1 ms this way.
    """
    values = np.full((len(frequency_hz), len(probes)), np.nan, complex)
    for nudge in (0, *NUDGES):
        missing = np.flatnonzero(~np.isfinite(values).all(axis=1))
        texts = [repr(f) for f in (frequency_hz[missing] * (1 + nudge)).tolist()]
        outcome = session.run(
            deck, [session.Step([f"{analysis} lin 1 {f} {f}"], probes) for f in texts]
        )
        for row, vectors in zip(missing, outcome.vectors, strict=True):
            if vectors is not None:
                values[row] = [vector[0] for vector in vectors]
        if np.isfinite(values).all():
            return values
    raise session.failure(outcome.messages)


def _swept(
    deck: str, probes: list[str], sweeps: list[tuple[str, Floats]], analysis: str = "ac"
) -> Complexes:
    """As few analyses as the grid allows, because each begins with a DC solution."""
    steps = [session.Step([f"{analysis} {sweep}"], ["frequency", *probes]) for sweep, _ in sweeps]
    values = []
    for (_, wanted), (got, *vectors) in zip(sweeps, session.run_all(deck, steps), strict=True):
        size = len(wanted)
        if len(got) >= size and np.allclose(got.real[:size], wanted, rtol=1e-10, atol=0):
            values.append(np.stack(vectors, axis=-1)[:size])
        else:  # ngspice versions space their sweeps differently
            values.append(_point_by_point(deck, probes, wanted, analysis))
    return np.concatenate(values)
