"""``[filter]``: a ladder, given by its values or by its specification."""

from dataclasses import replace
from typing import Literal

from rfamp.circuit.ladder import Position, ladder_circuit
from rfamp.errors import InputError
from rfamp.files.context import Context, Section
from rfamp.files.ladders import ArmTable, read_arms
from rfamp.files.parts import parasitics
from rfamp.files.tables import (
    Frequencies,
    PositiveDecibels,
    Table,
    Termination,
    refuse_unknown_keys,
)
from rfamp.synthesis.filters import suitable_sweep, synthesise
from rfamp.synthesis.specification import Family, FilterKind, FilterSpec, Topology


class LadderTable(Table):
    source: Termination
    load: Termination
    ladder: list[ArmTable]


class SpecTable(Table):
    source: Termination
    load: Termination
    kind: FilterKind
    family: Family
    order: int
    cutoff: Frequencies
    ripple: PositiveDecibels | None = None
    edge: Literal["3db", "ripple"] = "3db"
    first: Position | None = None
    stop_loss: PositiveDecibels | None = None
    topology: Topology = "ladder"

    def spec(self) -> FilterSpec:
        return FilterSpec(
            kind=self.kind,
            family=self.family,
            order=self.order,
            cutoffs_hz=self.cutoff,
            source_ohms=self.source,
            load_ohms=self.load,
            ripple_db=self.ripple,
            edge=self.edge,
            first=self.first,
            stop_db=self.stop_loss,
            topology=self.topology,
        )


def read(table: object, context: Context) -> Section:
    if isinstance(table, dict):
        refuse_unknown_keys(table, [*LadderTable.known_keys(), *SpecTable.known_keys()])
        specified = [key for key in table if key not in LadderTable.known_keys()]
        if specified and "ladder" in table:
            raise InputError("give a ladder or a specification, not both", place=specified[0])
        if specified:
            return _from_spec(SpecTable.read(table).spec(), context)
    given = LadderTable.read(table)
    arms, places = read_arms(given.ladder, context.real_parts)
    return Section(ladder_circuit(arms, given.source, given.load), places)


def _from_spec(spec: FilterSpec, context: Context) -> Section:
    ideal = ladder_circuit(synthesise(spec), spec.source_ohms, spec.load_ohms)
    elements = tuple(
        replace(e, parasitics=parasitics(e.kind, e.value, context.real_parts))
        for e in ideal.elements
    )
    return Section(replace(ideal, elements=elements), sweep=suitable_sweep(spec))
