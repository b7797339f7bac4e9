"""A NumPy solver for any passive circuit: modified nodal analysis, batched over frequency.

The equations are (G + j w C) x = b. An inductor's current is an unknown of its own, so nothing
is divided by frequency. `batch` solves many trials of one circuit far faster.
"""

import math
from dataclasses import dataclass

import numpy as np

from rfamp.circuit.model import GROUND, Circuit, DataBlock
from rfamp.circuit.real import expanded
from rfamp.circuit.response import Complexes, Floats, Response, from_drive
from rfamp.errors import InputError, SimulatorError, quoted
from rfamp.units import format_band, format_quantity

# A lossless loop that no port damps has no unique solution at exactly its resonance, although
# the ports' response is continuous there. Both engines step aside by this fraction.
NUDGES = (1e-12, 1e-10, 1e-8)
_CHUNK_ENTRIES = 1 << 19


@dataclass(frozen=True, eq=False)
class _System:
    static: Floats
    reactive: Floats
    drive: Floats  # a column for each port
    read: list[int]  # the unknown that each port reads
    data: list[tuple[DataBlock, list[int], list[int]]]  # with its node and current unknowns


def require_passive(circuit: Circuit) -> None:
    if circuit.is_active:
        raise InputError(
            "the linear engine solves passive circuits only, and this one has SPICE models or "
            "supplies; use the ngspice engine"
        )


def solve(circuit: Circuit, frequency_hz: Floats) -> Response:
    """The circuit's response at these frequencies."""
    require_passive(circuit)
    system = _assemble(circuit)
    step = max(1, _CHUNK_ENTRIES // system.static.size)
    starts = range(0, len(frequency_hz), step)
    raw = np.concatenate([_solve_chunk(system, frequency_hz[i : i + step]) for i in starts])
    return from_drive(frequency_hz, raw, circuit.ports)


def poles_hz(circuit: Circuit, near_hz: float) -> Complexes:
    """The natural frequencies s / 2 pi of a passive circuit with its ports terminated."""
    system = _assemble(circuit)
    shift = 2 * math.pi * near_hz  # on the positive real axis, where a passive circuit has none
    matrix = np.linalg.solve(system.static + shift * system.reactive, system.reactive)
    inverse = np.linalg.eigvals(shift * matrix).astype(complex)
    inverse = inverse[np.abs(inverse) > 1e-7]
    return np.asarray(near_hz * (1 - 1 / inverse))


def _assemble(circuit: Circuit) -> _System:
    flat = expanded(circuit)
    index = {node: number for number, node in enumerate(flat.nodes)}
    size = len(index) + sum(e.kind == "L" for e in flat.elements)
    size += sum(p.ohms == 0 for p in flat.ports) + sum(len(b.nodes) for b in flat.data_blocks)
    branches = iter(range(len(index), size))
    index[GROUND] = size  # a spare last row and column, dropped below
    static, reactive = np.zeros((2, size + 1, size + 1))
    drive = np.zeros((size, len(flat.ports)))
    for element in flat.elements:
        a, b = (index[node] for node in element.nodes)
        if element.kind == "L":
            k = next(branches)
            static[[a, b, k, k], [k, k, a, b]] += [1, -1, 1, -1]
            reactive[k, k] = -element.value
        else:
            is_c = element.kind == "C"
            matrix, y = (reactive, element.value) if is_c else (static, 1 / element.value)
            matrix[[a, b, a, b], [a, b, b, a]] += [y, y, -y, -y]
    read = []
    for column, port in enumerate(flat.ports):
        a = index[port.node]
        if port.ohms == 0:
            k = next(branches)
            static[a, k] = static[k, a] = drive[k, column] = 1
            read.append(k)
        else:
            static[a, a] += 1 / port.ohms
            drive[a, column] = 1 / port.ohms or 1
            read.append(a)
    data = [
        (block, [index[node] for node in block.nodes], [next(branches) for _ in block.nodes])
        for block in flat.data_blocks
    ]
    return _System(static[:-1, :-1], reactive[:-1, :-1], drive, read, data)


def _solve_chunk(system: _System, frequency_hz: Floats) -> Complexes:
    try:
        return _solve_at(system, frequency_hz)
    except np.linalg.LinAlgError:
        return np.concatenate([_solve_nudged(system, f) for f in frequency_hz])


def _solve_nudged(system: _System, frequency_hz: float) -> Complexes:
    for nudge in (0, *NUDGES):
        try:
            return _solve_at(system, np.array([frequency_hz * (1 + nudge)]))
        except np.linalg.LinAlgError:
            continue
    raise SimulatorError(
        f"the circuit has no solution at {format_quantity(frequency_hz, 'Hz')}; "
        "look for a part that shorts a source"
    )


def _solve_at(system: _System, frequency_hz: Floats) -> Complexes:
    matrix = system.static + 2j * np.pi * frequency_hz[:, None, None] * system.reactive
    for block, nodes, currents in system.data:
        # (1 - S) V / sqrt(R) = (1 + S) sqrt(R) I also holds where the block has no Y matrix.
        s, one, root = _interpolated(block, frequency_hz), np.eye(len(nodes)), np.sqrt(block.ohms)
        for port, (node, current) in enumerate(zip(nodes, currents, strict=True)):
            matrix[:, currents, current] -= (one + s)[:, :, port] * root[port]
            if node < len(system.static):
                matrix[:, node, current] += 1
                matrix[:, currents, node] += (one - s)[:, :, port] / root[port]
    return np.asarray(np.linalg.solve(matrix, system.drive[None])[:, system.read])


def _interpolated(block: DataBlock, frequency_hz: Floats) -> Complexes:
    """Straight lines in magnitude and phase, so that a delay between points costs no level."""
    low, high = block.frequency_hz[0], block.frequency_hz[-1]
    if frequency_hz.min() < low * (1 - 1e-6) or frequency_hz.max() > high * (1 + 1e-6):
        raise InputError(
            f"block {quoted(block.name)} has data for {format_band(low, high)} only; "
            "keep the sweep inside that range"
        )
    columns = np.array(block.s).reshape(len(block.s), -1).T
    values = [
        np.interp(frequency_hz, block.frequency_hz, np.abs(column))
        * np.exp(1j * np.interp(frequency_hz, block.frequency_hz, np.unwrap(np.angle(column))))
        for column in columns
    ]
    return np.stack(values, axis=-1).reshape(-1, len(block.nodes), len(block.nodes))
