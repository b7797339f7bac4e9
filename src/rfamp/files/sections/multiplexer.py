"""``[multiplexer]``: a ladder from each branch's port to a common one."""

from rfamp.analysis.design import Place
from rfamp.circuit.ladder import COMMON, Arm, multiplexer_circuit
from rfamp.circuit.model import GROUND
from rfamp.circuit.validate import MAX_PORTS
from rfamp.errors import InputError, located, quoted
from rfamp.files.context import Context, Section
from rfamp.files.ladders import ArmTable, read_arms
from rfamp.files.tables import Name, Table, Termination, place_text


class BranchTable(Table):
    name: Name
    ladder: list[ArmTable]


class MultiplexerTable(Table):
    impedance: Termination
    branch: list[BranchTable]


def read(table: object, context: Context) -> Section:
    given = MultiplexerTable.read(table)
    if not 2 <= len(given.branch) < MAX_PORTS:
        raise InputError(f"give 2 to {MAX_PORTS - 1} of them", place="branch")
    branches: dict[str, tuple[Arm, ...]] = {}
    places: dict[str, Place] = {}
    for index, branch in enumerate(given.branch):
        with located(place=place_text(["branch", index])):
            if branch.name in (*branches, COMMON, GROUND, ""):
                raise InputError(f"{quoted(branch.name)} is taken; choose another", place="name")
            arms, inner = read_arms(branch.ladder, context.real_parts)
            if all(arm.position == "shunt" for arm in arms):
                raise InputError("it never reaches the common port; add a series arm")
        branches[branch.name] = arms
        places |= {part: ("branch", index, *place) for part, place in inner.items()}
    return Section(multiplexer_circuit(branches, given.impedance), places)
