"""A packaged Gummel-Poon transistor in forward operation, linearised as SPICE does it.

It takes a whole batch of parameter sets at once, which is what makes a fit quick. No reported
error comes from here: ngspice runs the written model for those. There is no excess phase (PTF):
the leads fit as well without it, and SPICE treats it differently in AC and transient runs.

    B -LB- b1 -LBW- b2 -RB- bi     ci -RC- c1 -LC- C      CBE: b1-e1   CBC: b1-c1
                               ei -RE- e1 -LE- E          CCE: c1-e1   CB, CC: pins to E
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rfamp.circuit.response import Complexes, Floats
from rfamp.devices.data import OHMS

# By SPICE name. Each value is a number, or an array that broadcasts against the rows.
Parameters = Mapping[str, Floats]

BOLTZMANN, CHARGE = 1.380649e-23, 1.602176634e-19
KELVIN, NOISE_KELVIN = 300.15, 290.0  # SPICE's 27 °C, and the reference of a noise figure
THERMAL_VOLTS = BOLTZMANN * KELVIN / CHARGE
# What no data-sheet figure determines, at values usual for silicon RF transistors.
FIXED = {"VJE": 0.9, "MJE": 0.35, "VJC": 0.7, "FC": 0.5, "BR": 5.0, "TR": 1e-9, "XTB": 1.3}
_B, _C, _B1, _B2, _BI, _C1, _CI, _E1, _EI, _E = range(10)


class Operating(NamedTuple):
    """The chip at one bias: its base current, and its small-signal elements."""

    ib_amps: Floats
    forward_siemens: Floats  # dIc/dVbe at constant Vbc
    go_siemens: Floats
    gpi_siemens: Floats
    cpi_farads: Floats
    cjc_farads: Floats
    transfer_farads: Floats  # dQbe/dVbc


class TwoPort(NamedTuple):
    """``s[..., out, in]``, and the correlation of the noise waves that leave it, in k T0."""

    s: Complexes
    noise: Complexes


def operating(p: Parameters, vce_volts: Floats, ic_amps: Floats) -> Operating:
    """Solve the chip for this collector current and voltage at the pins."""
    ideal = ic_amps * np.ones_like(p["BF"])  # IS exp(Vbe/Vt)
    for _ in range(6):  # only the small drops in RE and the Early effect need iterating
        vbe = THERMAL_VOLTS * np.log(ideal / p["IS"])
        inner_vce = vce_volts - ic_amps * p["RC"] - (ic_amps + ideal / p["BF"]) * p["RE"]
        vbc = np.minimum(vbe - inner_vce, 0.3)
        q1 = 1 / (1 - vbc / p["VAF"])
        ideal = ic_amps * q1 * (1 + ic_amps * q1 / p["IKF"])
    qb, slope = ideal / ic_amps, ideal / THERMAL_VOLTS
    dqb_dvbe = q1 * slope / p["IKF"] / np.sqrt(1 + 4 * ideal / p["IKF"])
    dqb_dvbc = q1 * qb / p["VAF"]
    share = ideal / (ideal + p["ITF"])
    excess = p["XTF"] * share**2 * np.exp(vbc / (1.44 * p["VTF"]))
    stored = ic_amps * (1 + excess)
    diffusion = p["TF"] * (slope * (1 + excess * (3 - 2 * share)) - stored * dqb_dvbe) / qb
    fc, mje = FIXED["FC"], FIXED["MJE"]
    depletion = p["CJE"] * (1 - fc * (1 + mje) + mje * vbe / FIXED["VJE"]) / (1 - fc) ** (1 + mje)
    return Operating(
        ib_amps=ideal / p["BF"],
        forward_siemens=(slope - ic_amps * dqb_dvbe) / qb,
        go_siemens=ic_amps * dqb_dvbc / qb,
        gpi_siemens=slope / p["BF"],
        cpi_farads=diffusion + depletion,
        cjc_farads=junction_farads(p, -vbc),
        transfer_farads=p["TF"] * (ideal * excess / (1.44 * p["VTF"]) - stored * dqb_dvbc) / qb,
    )


def junction_farads(p: Parameters, reverse_volts: Floats | float) -> Floats:
    """The collector junction's capacitance."""
    return np.asarray(p["CJC"] / (1 + reverse_volts / FIXED["VJC"]) ** p["MJC"])


def two_port(p: Parameters, vce_volts: Floats, ic_amps: Floats, frequency_hz: Floats) -> TwoPort:
    """The packaged part in common emitter between `OHMS`, for each row of bias and frequency."""
    chip = operating(p, vce_volts, ic_amps)
    jw = 2j * np.pi * frequency_hz
    y = np.zeros((10, 10, *chip.ib_amps.shape), complex)

    def stamp(a: int, b: int, value: Complexes | Floats | float, by: tuple[int, ...] = ()) -> None:
        """A current from `a` to `b` of `value` times the voltage across `by`, or across itself."""
        plus, minus = by or (a, b)
        y[a, plus] += value
        y[b, minus] += value
        y[a, minus] -= value
        y[b, plus] -= value

    for name, a, b in (("LB", _B, _B1), ("LBW", _B1, _B2), ("LC", _C, _C1), ("LE", _E1, _E)):
        stamp(a, b, 1 / (jw * p[name]))
    for name, a, b in (("CBE", _B1, _E1), ("CBC", _B1, _C1), ("CCE", _C1, _E1)):
        stamp(a, b, jw * p[name])
    stamp(_B, _E, 1 / OHMS + jw * p["CB"])
    stamp(_C, _E, 1 / OHMS + jw * p["CC"])
    resistors = ((_B2, _BI, p["RB"]), (_C1, _CI, p["RC"]), (_EI, _E1, p["RE"]))
    for a, b, ohms in resistors:
        stamp(a, b, 1 / ohms)
    stamp(_BI, _EI, chip.gpi_siemens + jw * chip.cpi_farads)
    stamp(_BI, _EI, jw * chip.transfer_farads, (_BI, _CI))
    stamp(_BI, _CI, jw * chip.cjc_farads * p["XCJC"])
    stamp(_B2, _CI, jw * chip.cjc_farads * (1 - p["XCJC"]))
    stamp(_CI, _EI, chip.forward_siemens, (_BI, _EI))
    stamp(_CI, _EI, chip.go_siemens, (_CI, _BI))

    # The transposed system gives each port's outgoing wave for a current into any node.
    waves = np.zeros((*chip.ib_amps.shape, 10, 2), complex)
    transposed = np.moveaxis(y[:_E, :_E], (0, 1), (-1, -2))
    waves[..., :_E, :] = np.linalg.solve(transposed, np.eye(_E, 2)) / np.sqrt(OHMS)
    s = 2 * np.swapaxes(waves[..., :2, :], -1, -2) / np.sqrt(OHMS) - np.eye(2)
    sources = [(a, b, 4 * BOLTZMANN * KELVIN / ohms) for a, b, ohms in resistors]
    sources += [(_BI, _EI, 2 * CHARGE * chip.ib_amps), (_CI, _EI, 2 * CHARGE * ic_amps)]
    noise = np.zeros_like(s)
    for a, b, density in sources:
        wave = (waves[..., a, :] - waves[..., b, :]) * np.sqrt(density)[..., None]
        noise += wave[..., :, None] * wave[..., None, :].conj()
    return TwoPort(s, noise / (BOLTZMANN * NOISE_KELVIN))


def noise_figure_db(part: TwoPort, reflection: Complexes) -> Floats:
    """From a source of this reflection G: F = 1 + <|a + G b|²> / (1 - |G|²)."""
    aa, bb, ab = _input_noise(part)
    size = np.abs(reflection) ** 2
    added = aa + size * bb + 2 * (reflection.conj() * ab).real
    return np.asarray(10 * np.log10(1 + added / (1 - size)))


def quietest_source(part: TwoPort) -> Complexes:
    """The source reflection that gives the lowest noise figure."""
    aa, bb, ab = _input_noise(part)
    return np.asarray(-2 * ab / (aa + bb + np.sqrt((aa + bb) ** 2 - 4 * np.abs(ab) ** 2)))


def current_gain(s: Complexes) -> Complexes:
    """h21, the current gain into a short."""
    s11, s12, s21, s22 = s[..., 0, 0], s[..., 0, 1], s[..., 1, 0], s[..., 1, 1]
    return -2 * s21 / ((1 - s11) * (1 + s22) + s12 * s21)


def _input_noise(part: TwoPort) -> tuple[Floats, Floats, Complexes]:
    """<|a|²>, <|b|²> and <a b*> of the waves a = c2 / S21 and b = c1 - S11 a at the input."""
    s11, s21, c = part.s[..., 0, 0], part.s[..., 1, 0], part.noise
    aa = c[..., 1, 1].real / np.abs(s21) ** 2
    a_c1 = c[..., 1, 0] / s21
    bb = c[..., 0, 0].real + np.abs(s11) ** 2 * aa - 2 * (s11 * a_c1).real
    return aa, bb, a_c1 - s11.conj() * aa
