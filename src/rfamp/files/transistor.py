"""A part file, which holds a transistor's data-sheet figures; and the model file written for it."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from rfamp.circuit.model import Ratings
from rfamp.devices.data import Bias, Capacitance, Noise, Sheet, Transition
from rfamp.devices.fit import Fit
from rfamp.engines.netlist import comment
from rfamp.errors import InputError, located
from rfamp.files.conditions import conditioned
from rfamp.files.design import require_format
from rfamp.files.disk import read_text
from rfamp.files.model_notes import note_lines
from rfamp.files.tables import (
    MAX_FILE_BYTES,
    FrequencyBand,
    Table,
    parse_toml,
    positive,
    refuse_unknown_keys,
)

Gain = Annotated[float, Field(ge=1, le=1e4)]


class TransistorTable(Table):
    name: str = ""
    source: str = ""
    data: list[str] | None = None
    band: FrequencyBand | None = None
    polarity: Literal["npn", "pnp"] = "npn"
    vceo: Annotated[float, positive("V")] | None = None
    ic_max: Annotated[float, positive("A")] | None = None
    power: Annotated[float, positive("W")] | None = None
    hfe: Gain | None = None
    hfe_min: Gain | None = None
    hfe_max: Gain | None = None
    ft: str | None = None
    ccb: str | None = None
    cob: str | None = None
    noise: list[str] | None = None
    derived_from: str | None = None
    chips: Annotated[int, Field(ge=1, le=100)] = 1

    def sheet(self) -> Sheet:
        gains = [gain for gain in (self.hfe_min, self.hfe, self.hfe_max) if gain]
        if gains != sorted(gains):
            raise InputError("the least, typical and greatest hFE must rise", place="hfe_min")
        ratings = Ratings(self.vceo, self.ic_max, self.power, self.hfe_min, self.hfe_max)
        with located(place="noise"):
            noise = tuple(map(_noise, self.noise or ()))
        return Sheet(ratings, self.hfe, self._transition(), self._capacitance(), noise, self.source)

    def _transition(self) -> Transition | None:
        if self.ft is None:
            return None
        with located(place="ft"):
            ft_hz, at = conditioned(self.ft, "Hz", ("V", "A"), 2, "5GHz@10V,14mA")
        return Transition(ft_hz, Bias(at["V"], at["A"]))

    def _capacitance(self) -> Capacitance | None:
        kind: Literal["ccb", "cob"] = "cob" if self.ccb is None else "ccb"
        if self.ccb is None and self.cob is None:
            return None
        with located(place=kind):
            farads, at = conditioned(self.ccb or self.cob, "F", ("V",), 1, "0.5pF@10V")
        return Capacitance(farads, at["V"], kind)


def read_part_file(path: Path) -> dict[str, Any]:
    """The keys of its ``[transistor]`` table, which have been validated."""
    with located(file=path):
        document = parse_toml(read_text(path, MAX_FILE_BYTES))
        require_format(document)
        refuse_unknown_keys(document, ["format", "transistor"])
        with located(place="transistor"):
            TransistorTable.read(document.get("transistor", {})).sheet()
    return dict(document.get("transistor", {}))


def model_text(fit: Fit) -> str:
    """The ``.lib`` file."""
    found, model = fit.errors, fit.model
    quality = (
        f"fitted by rfamp. RMS error in ngspice: S21 {found.s21_db:.2f} dB, "
        f"S11 {found.s11:.3f}, S22 {found.s22:.3f}"
    )
    assert model.coverage is not None
    lines = [
        *comment(f"{fit.name}, {fit.derivation or quality}."),
        *(comment(f"Data: {fit.source}") if fit.source else []),
        *note_lines(model.ratings, model.coverage),
    ]
    return "\n".join([*lines, model.text])


def _noise(text: str) -> Noise:
    db, at = conditioned(text, "dB", ("Hz", "V", "A", "ohm"), 3, "2.4dB@500MHz,10V,2mA")
    return Noise(db, at["Hz"], Bias(at["V"], at["A"]), at.get("ohm"))
