"""Sample a circuit wherever its response needs it, so that no figure depends on the user's grid."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from rfamp.analysis.figures import HALF_POWER_DB
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Band, Floats, Response, Route
from rfamp.engines.choice import Engine
from rfamp.engines.linear import poles_hz
from rfamp.engines.ngspice import log_grid

_ROUNDS = 6
_SETTLED_DB = 2e-5  # a peak this close moves a first-order cutoff by under 0.001 %
_SEED_WIDTHS = np.array([-8, -4, -2, -1, -0.5, 0, 0.5, 1, 2, 4, 8])


def survey(
    circuit: Circuit, engine: Engine, span: Band, bands: Sequence[Band], routes: Sequence[Route]
) -> Response:
    """The response over `span`, with the edges of `bands` and each route's peaks and cutoffs."""
    per_decade = math.ceil(300 / math.log10(span[1] / span[0]))
    grids = [log_grid(span, per_decade)]
    grids += [np.linspace(low, high, 41 if high > low else 1) for low, high in dict.fromkeys(bands)]
    if not circuit.is_active and not circuit.data_blocks:
        grids.append(_around_poles(circuit, span))
    grids += [_inside(np.array(block.frequency_hz), span) for block in circuit.data_blocks]
    response = merged([engine.solve(circuit, np.concatenate(grids))])
    # Each span costs an active circuit a DC solution, so it gets fewer and longer ones.
    rounds, most, points = (2, 4, 41) if circuit.is_active else (_ROUNDS, 48, 9)
    for _ in range(rounds):
        spans = dict.fromkeys(s for route in routes for s in _unsettled(response, route, most))
        if not spans:
            break
        extra = np.concatenate([np.linspace(*s, points + 2)[1:-1] for s in spans])
        response = merged([response, engine.solve(circuit, extra)])
    return response


def merged(responses: Sequence[Response]) -> Response:
    """One response in rising frequency, without repeated points."""
    f = np.concatenate([response.frequency_hz for response in responses])
    s = np.concatenate([response.s for response in responses])
    order = np.argsort(f, kind="stable")
    distinct = np.diff(f[order], prepend=0) > 1e-13 * f[order]
    return Response(f, s, responses[0].ports).take(order[distinct])


def _inside(frequency_hz: Floats, span: Band) -> Floats:
    return frequency_hz[(frequency_hz > span[0]) & (frequency_hz < span[1])]


def _around_poles(circuit: Circuit, span: Band) -> Floats:
    """A peak or notch too narrow for any fixed grid always has a pole beside it."""
    poles = poles_hz(circuit, float(np.sqrt(span[0] * span[1])))
    poles = poles[(poles.imag > 0) & (np.abs(poles.real) > 1e-10 * poles.imag)]
    return _inside((poles.imag[:, None] + poles.real[:, None] * _SEED_WIDTHS).ravel(), span)


def _unsettled(response: Response, route: Route, most: int) -> list[Band]:
    """Spans that hold a cutoff, peak or dip which is not yet pinned down."""
    f, db = response.frequency_hz, response.db(route)
    left = np.flatnonzero(np.diff(db >= db.max() - HALF_POWER_DB))
    spans = [(f[i], f[i + 1]) for i in left if abs(db[i + 1] - db[i]) > 0.005][:most]
    turns = [*_peaks(db)[:most], *_peaks(-db)[::-1][:most]]
    for port in route:
        turns += [*_peaks(response.db((port, port)))[: most // 3]]
    return spans + [(f[i - 1], f[i + 1]) for i in turns]


def _peaks(db: Floats) -> NDArray[np.intp]:
    """Indices of the local maxima that are not settled, highest first."""
    rise, fall = db[1:-1] - db[:-2], db[1:-1] - db[2:]
    is_peak = (rise >= 0) & (fall >= 0) & (np.maximum(rise, fall) > _SETTLED_DB)
    found = 1 + np.flatnonzero(is_peak & (np.abs(db[1:-1]) < 200))  # beyond lies rounding noise
    return found[np.argsort(-db[found])]
