"""Synthesise a gain stage's design."""

import os
from collections.abc import Sequence
from pathlib import Path

from rfamp.analysis.design import Design
from rfamp.errors import InputError
from rfamp.files.design import parse_design
from rfamp.files.disk import PathLike
from rfamp.files.models import load_model, shipped_models
from rfamp.files.stage_text import StageTable, stage_text
from rfamp.synthesis.stage import StageSpec, gain_stage
from rfamp.units import Quantity


def design_stage(
    part: PathLike,
    *,
    vce: Quantity,
    ic: Quantity,
    supply: Quantity,
    gain: Quantity | None = None,
    band: str | Sequence[Quantity] = ("40 MHz", "500 MHz"),
    impedance: Quantity = 75,
    bias: str = "active",
    series: str = "E24",
) -> Design:
    """A common-emitter stage with its checks. `part` is a shipped part or a model file.

    Without a `gain`, it has the most that stays flat and matched over `band`.
    """
    keys = {"vce": vce, "ic": ic, "supply": supply, "gain": gain, "band": band}
    given = StageTable.read(keys | {"impedance": impedance, "bias": bias, "series": series})
    if given.band[0] == given.band[1]:
        raise InputError("a band has two edges, such as 47MHz:230MHz", place="band")
    model = load_model(os.fspath(part), Path())
    helpers = {n: load_model(str(shipped_models()[n]), Path()) for n in ("diode", "pnp", "npn")}
    spec = StageSpec(
        model=model,
        vce_volts=given.vce,
        ic_amps=given.ic,
        supply_volts=given.supply,
        band=given.band,
        ohms=given.impedance,
        gain_db=given.gain,
        bias=given.bias,
        series=given.series,
    )
    references = {helper.name: name for name, helper in helpers.items()}
    references[model.name] = Path(part).as_posix()
    return parse_design(stage_text(spec, gain_stage(spec, helpers), references), Path(part).stem)
