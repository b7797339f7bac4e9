"""One design of each topology, for the tests of schematics and pages."""

from functools import cache

import rfamp

BAND = {"cutoff": [1e8, 1.1e8]}
ELLIPTIC = {"family": "elliptic", "order": 5, "ripple": 0.1, "stop_loss": 50}
PASSES = ["47MHz:108MHz:1dB", "174MHz:230MHz:1dB", "470MHz:790MHz:1dB"]
FILTERS = {
    "elliptic low-pass": ("lowpass", ELLIPTIC | {"cutoff": 1e8}),
    "elliptic band-pass": ("bandpass", ELLIPTIC | BAND | {"first": "shunt"}),
    "elliptic band-stop": ("bandstop", ELLIPTIC | BAND),
    "long": ("bandpass", BAND | {"order": 15}),
    "in parallel": (
        "highpass",
        {"order": 5, "cutoff": 1e8, "stock": "4p7 10p 22p", "parallel": True},
    ),
    "coupled": ("bandpass", BAND | {"order": 3, "topology": "coupled"}),
    "trap": ("trap", BAND | {"topology": "coupled"}),
    "diplexer": ("diplexer", {"passes": PASSES[1:]}),
    "triplexer": ("triplexer", {"passes": PASSES}),
    "pad": ("pad", {"load": 75}),
    "match": ("match", {"load": 200, "cutoff": 1e7}),
}
NAMES = [*FILTERS, "vhfl", "bfr90", "tp3401", "feedback", "divider"]


@cache
def drawing(name):
    if name in FILTERS:
        return rfamp.design_filter(FILTERS[name][0], **FILTERS[name][1])
    if name in ("feedback", "divider"):
        return rfamp.design_stage("bfr90", vce=5, ic=0.01, supply=12, bias=name)
    return rfamp.load_design(name)
