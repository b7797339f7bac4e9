"""Signal, noise and isolation through a tree whose every port is matched."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rfamp.circuit.response import Floats
from rfamp.matv.model import Channel, Part, Tree

_FAINTEST_DBUV = -1000.0  # keeps a ratio to the noise finite at the end of an absurd line


@dataclass(frozen=True, eq=False)
class Needs:
    """The limits of each channel's service, as arrays."""

    min_dbuv: Floats
    max_dbuv: Floats
    noise_dbuv: Floats
    fading_db: Floats
    min_cn_db: Floats
    over_pickup_dbuv: Floats
    tilts: tuple[tuple[int, int, float], ...]  # each service's lowest and highest channel; limit

    @classmethod
    def of(cls, channels: Sequence[Channel]) -> "Needs":
        rows = [
            (
                c.service.min_dbuv,
                c.service.max_dbuv,
                c.service.noise_dbuv,
                c.fading_db,
                c.service.min_cn_db,
                c.pickup_dbuv + c.service.over_pickup_db,
            )
            for c in channels
        ]
        members: dict[str, list[int]] = {}
        for index, channel in enumerate(channels):
            members.setdefault(channel.service.name, []).append(index)
        tilts = tuple(
            (found[0], found[-1], channels[found[0]].service.max_tilt_db)
            for found in members.values()
            if len(found) > 1
        )
        low, high, noise, fading, cn, pickup = np.array(rows).T
        return cls(low, high, noise, fading, cn, pickup, tilts)

    def thermal(self, level_dbuv: Floats) -> Floats:
        """Thermal noise over the carrier, as a ratio of powers."""
        return np.asarray(10 ** ((self.noise_dbuv - np.maximum(level_dbuv, _FAINTEST_DBUV)) / 10))

    def cn_db(self, level_dbuv: Floats, excess: Floats | float) -> Floats:
        """In a fade. `excess` is the noise above the thermal, over the carrier."""
        ratio = np.maximum(excess + self.thermal(level_dbuv), 1e-100)
        return np.asarray(-10 * np.log10(ratio) - self.fading_db)


def excess_factor(part: Part) -> Floats:
    """F - 1/G: times `Needs.thermal` at its input, what an amplifier adds to the excess noise.

    This is Friis's formula rearranged. A passive part has F = 1/G, and adds nothing.
    """
    assert part.amplifier
    return np.asarray(
        10 ** (part.amplifier.noise_figure_db / 10) - 10 ** (part.loss_db(False) / 10)
    )


def input_levels_dbuv(tree: Tree, channels: Sequence[Channel]) -> Floats:
    """``[node, channel]``, at each part's input."""
    levels = np.empty((len(tree.parts), len(channels)))
    levels[0] = [channel.level_dbuv for channel in channels]
    for node, parent in enumerate(tree.parents[1:], 1):
        levels[node] = levels[parent] - tree.parts[parent].loss_db(tree.on_branch[node])
    return levels


def outlet_excess(tree: Tree, inputs_dbuv: Floats, needs: Needs) -> Floats:
    """``[outlet, channel]``, as `Needs.cn_db` takes it."""
    behind: list[Floats] = []
    for node, (parent, part) in enumerate(zip(tree.parents, tree.parts, strict=True)):
        excess = behind[parent] if node else np.zeros(inputs_dbuv.shape[1])
        if part.amplifier:
            excess = excess + excess_factor(part) * needs.thermal(inputs_dbuv[node])
        behind.append(excess)
    return np.array([behind[node] for node in tree.outlets])


class Coupling(NamedTuple):
    """The two outlets that are least isolated: by how much, where they meet, on which channel."""

    isolation_db: float
    node: int
    channel: int


def closest_coupling(tree: Tree, channels: int) -> Coupling | None:
    """Up from one outlet, across the part where the two ways meet, and down to the other.

    Outlets with an amplifier between them are not compared.
    """
    nearest: dict[int, Floats] = {}  # the least loss from a part's input to a socket
    nodes, across, at_socket = [], [], np.zeros(channels)
    for node in reversed(range(len(tree.parts))):
        part = tree.parts[node]
        ways, onward = [at_socket] if part.kind == "outlet" else [], None
        for child in tree.children[node]:
            if child in nearest and tree.on_branch[child]:
                ways.append(nearest.pop(child))
            elif child in nearest:
                onward = nearest.pop(child)
        if part.amplifier or (not ways and onward is None):
            continue
        if len(ways) > 1:
            assert part.isolation_db is not None
            ways = list(np.sort(ways, axis=0)[:2])
            nodes.append(node)
            across.append(ways[0] + ways[1] + part.isolation_db)
        if onward is None:
            nearest[node] = ways[0] + part.loss_db(True)
        elif not ways:
            nearest[node] = onward + part.loss_db(False)
        else:
            assert part.directional_db is not None
            nodes.append(node)
            across.append(ways[0] + onward + part.directional_db)
            nearest[node] = np.minimum(ways[0] + part.loss_db(True), onward + part.loss_db(False))
    if not nodes:
        return None
    table = np.array(across)
    row, channel = divmod(int(table.argmin()), channels)
    return Coupling(float(table[row, channel]), nodes[row], channel)
