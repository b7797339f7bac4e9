"""A data sheet's test fixture: a transistor in common emitter, held at an exact Vce and Ic."""

from rfamp.circuit.model import GROUND, Circuit, Device, Element, Port, SpiceModel
from rfamp.engines.netlist import number
from rfamp.engines.operating import Bias, operating_point

_OHMS = 50.0


def fixture(model: SpiceModel, vce_volts: float, ic_amps: float) -> Circuit:
    """The two-port between 50 ohm. Its bias tees pass everything from 100 kHz up.

    The emitter is drawn by Ic plus the measured base current, and the collector rides on the
    emitter. Neither is a loop with gain, so any model converges.
    """
    sign = -1 if model.kind == "pnp" else 1
    text = f""".subckt rfamp_fixture in out ib vbe
{model.text.strip()}
X1 c b e {model.name}
Cin in b 1e-4
Cout out c 1e-4
Ce e 0 1e-2
Vb 0 sense dc 0
Lb sense b 10
Ie e 0 dc {number(sign * ic_amps)}
Fe e 0 Vb 1
Ee follower 0 e 0 1
Vce supply follower dc {number(sign * vce_volts)}
Lc supply c 10
Hib ib 0 Vb {sign}
Evbe vbe 0 b e {sign}
.ends"""
    pins = ("in", "out", "ib", "vbe")
    return Circuit(
        ports=(Port("in", "in", _OHMS), Port("out", "out", _OHMS)),
        elements=tuple(Element("R", f"R{pin}", (pin, GROUND), 1) for pin in pins[2:]),
        devices=(Device("X1", pins, SpiceModel("rfamp_fixture", text, pins)),),
    )


def held_bias(model: SpiceModel, vce_volts: float, ic_amps: float) -> Bias:
    """The base voltage and current that this bias needs."""
    volts = operating_point(fixture(model, vce_volts, ic_amps)).node_volts
    return Bias(model.name, model.name, vce_volts, volts["vbe"], ic_amps, volts["ib"])
