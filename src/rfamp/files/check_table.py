"""The keys that every ``[[check]]`` shares."""

from abc import abstractmethod
from typing import ClassVar, Literal

from pydantic import Field

from rfamp.analysis.checks import Basis, Check, Cost, Rule
from rfamp.circuit.model import Circuit
from rfamp.circuit.response import Route
from rfamp.errors import InputError, located
from rfamp.files.context import Context
from rfamp.files.tables import Name, Table


class CheckTable(Table):
    """Each kind of check adds its keys, and makes its rule from them."""

    cost: ClassVar[Cost] = "small signal"
    name: str = ""
    reference: str = ""
    basis: Basis = "aim"
    expect: Literal["pass", "fail"] = "pass"
    reason: str = ""
    source: Name | None = Field(None, alias="from")
    load: Name | None = Field(None, alias="to")

    @abstractmethod
    def rule(self, circuit: Circuit, context: Context) -> Rule: ...

    def route(self, circuit: Circuit) -> Route:
        """From the first port to the last, unless the check names others."""
        with located(place="from"):
            source = 0 if self.source is None else circuit.port_index(self.source)
        with located(place="to"):
            load = len(circuit.ports) - 1 if self.load is None else circuit.port_index(self.load)
        if source == load:
            raise InputError("the check leads from a port to itself; name both from and to")
        if source and any(port.ohms in (0, float("inf")) for port in circuit.ports):
            raise InputError("a shorted or open port leaves only the forward transfer to check")
        return source, load

    def check(self, circuit: Circuit, context: Context) -> Check:
        if self.expect == "fail" and not self.reason.strip():
            raise InputError("a known miss needs its reason; add one", place="reason")
        known_miss = self.reason if self.expect == "fail" else ""
        rule = self.rule(circuit, context)
        return Check(rule, self.name, self.reference, self.basis, known_miss, self.cost)
