"""A circuit's bias at the corners of hFE and temperature, and whether it makes sense at all."""

import logging
from dataclasses import dataclass

from rfamp.circuit.model import (
    NOMINAL_CELSIUS,
    Circuit,
    Device,
    with_beta_scales,
    with_temperature,
)
from rfamp.circuit.response import Band
from rfamp.engines.operating import Bias, OperatingPoint, operating_point
from rfamp.errors import SpecificationError
from rfamp.units import format_band, format_quantity

USUAL_CELSIUS = (-20.0, 70.0)
_SATURATED_VOLTS = 0.3  # of forward bias on the collector junction
_CUT_OFF_AMPS = 1e-6
_COVERAGE_SLACK = 1.1  # a bias that standard values put just beside a table's is still that bias

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Corner:
    """The DC solution under one set of conditions, such as "hFE min, -20 °C"."""

    label: str
    point: OperatingPoint


def beta_scale_ranges(circuit: Circuit) -> dict[str, tuple[float, float]]:
    """For each transistor with a rated hFE, the scales that put it at the lowest and highest.

    The model stands in for an end that the data sheet leaves open.
    """
    as_modelled = with_beta_scales(circuit, {device.name: 1 for device in circuit.devices})
    biases = operating_point(with_temperature(as_modelled, NOMINAL_CELSIUS)).transistors
    ranges = {}
    for device in circuit.devices:
        low, high = device.model.ratings.hfe_min, device.model.ratings.hfe_max
        if (low or high) and device.is_transistor and not _fault(biases[device.name]):
            hfe = biases[device.name].hfe
            ends = low or min(hfe, high or 0), high or max(hfe, low or 0)
            ranges[device.name] = ends[0] / hfe, ends[1] / hfe
    return ranges


def corners(circuit: Circuit, celsius: tuple[float, float] = USUAL_CELSIUS) -> tuple[Corner, ...]:
    """The circuit as it is; then all hFE lowest and all highest, at each temperature."""
    ranges = beta_scale_ranges(circuit)
    found = [Corner("nominal", operating_point(circuit))]
    for end, words in enumerate(("hFE min, ", "hFE max, ") if ranges else ("",)):
        varied = with_beta_scales(circuit, {name: ends[end] for name, ends in ranges.items()})
        for degrees in celsius:
            point = operating_point(with_temperature(varied, degrees))
            found.append(Corner(f"{words}{degrees:g} °C", point))
    return tuple(found)


def review(circuit: Circuit, band: Band) -> None:
    """Refuse a circuit whose transistors cannot amplify; say where models extrapolate."""
    biases = operating_point(circuit).transistors
    transistors = [device for device in circuit.devices if device.is_transistor]
    faults = [(d, fault) for d in transistors if (fault := _fault(biases[d.name]))]
    for device, fault in sorted(faults, key=lambda pair: pair[0].model.coverage is None):
        supplies = " and ".join(format_quantity(s.volts, "V") for s in circuit.supplies)
        cure = f"is {supplies} too little supply? Raise it" if supplies else "add a supply"
        message = f"{device.name} is {fault}; {cure}, or check the bias network"
        # Without RF data behind it, one transistor among several may be a switch.
        if device.model.coverage or len(faults) == len(transistors):
            raise SpecificationError(message)
        _log.warning("%s", message)
    notices = [_beyond_data(device, biases[device.name]) for device in transistors]
    covered = {d.model.name: d.model.coverage for d in transistors if d.model.coverage}
    beyond = [
        f"{name} {format_band(*coverage.frequency_hz)}"
        for name, coverage in covered.items()
        if band[0] < coverage.frequency_hz[0] or band[1] > coverage.frequency_hz[1]
    ]
    if beyond:
        notices.append(
            f"the sweep, {format_band(*band)}, goes beyond the data ({', '.join(beyond)}); "
            "there the results are extrapolated"
        )
    for notice in filter(None, notices):
        _log.warning("%s", notice)


def _fault(bias: Bias) -> str:
    state = (
        f"(Vce {format_quantity(round(bias.vce_volts, 3) + 0, 'V', 3)}, "
        f"Ic {format_quantity(round(bias.ic_amps, 9) + 0, 'A', 3)})"
    )
    if bias.vbe_volts - bias.vce_volts > _SATURATED_VOLTS:
        return f"saturated {state}"
    return f"cut off {state}" if bias.ic_amps < _CUT_OFF_AMPS else ""


def _beyond_data(device: Device, bias: Bias) -> str:
    coverage = device.model.coverage
    if coverage is None:
        return ""
    spans = ((bias.vce_volts, coverage.vce_volts, "V"), (bias.ic_amps, coverage.ic_amps, "A"))
    outside = [
        f"{format_quantity(value, unit, 3)} is outside "
        f"{format_quantity(low, unit, 3)} to {format_quantity(high, unit, 3)}"
        for value, (low, high), unit in spans
        if not low / _COVERAGE_SLACK <= value <= high * _COVERAGE_SLACK
    ]
    if not outside:
        return ""
    return (
        f"{device.name} runs beyond the data of {device.model.name} ({', and '.join(outside)}); "
        "its results are extrapolated"
    )
