"""``[subcircuit]``: the user's own SPICE subcircuit as the circuit under test."""

from dataclasses import replace

from rfamp.circuit.model import GROUND, NOMINAL_CELSIUS, Circuit, Device
from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.context import Context, Section
from rfamp.files.models import load_subcircuit
from rfamp.files.tables import Name, Table, place_text
from rfamp.files.wiring import Celsius, PortTable, SupplyTable, read_ports, read_supplies


class SubcircuitTable(Table):
    file: str
    name: str | None = None
    ports: list[PortTable]
    supplies: dict[str, SupplyTable] | None = None
    ground: list[Name] | None = None
    temperature: Celsius = NOMINAL_CELSIUS


def read(table: object, context: Context) -> Section:
    given = SubcircuitTable.read(table)
    with located(place="file"):
        model = load_subcircuit(given.file, context.folder, given.name)
    pins = {pin.lower(): pin for pin in model.pins}

    def pin(name: str, *place: str | int) -> str:
        if name.lower() not in pins:
            raise InputError(
                f"{quoted(model.name)} has no pin {quoted(name)}; {suggest(name, model.pins)}",
                place=place_text(place),
            )
        return pins[name.lower()]

    ports = tuple(
        replace(port, node=pin(port.node, "ports", index, "node"))
        for index, port in enumerate(read_ports(given.ports))
    )
    fed = {
        name: supply.model_copy(update={"node": pin(supply.node, "supplies", name, "node")})
        for name, supply in (given.supplies or {}).items()
    }
    grounded = {pin(name, "ground") for name in given.ground or ()}
    grounded |= {pins[name] for name in ("gnd", "ground") if name in pins}
    used = {*grounded, *(port.node for port in ports), *(each.node for each in fed.values())}
    for name in model.pins:
        if name not in used:
            raise InputError(
                f"pin {quoted(name)} is left open; list it in ports, supplies or ground"
            )
    nodes = tuple(GROUND if name in grounded else name for name in model.pins)
    device = Device("X1", nodes, replace(model, kind="other"))
    circuit = Circuit(ports, devices=(device,), supplies=read_supplies(fed, nodes))
    return Section(replace(circuit, temperature_celsius=given.temperature))
