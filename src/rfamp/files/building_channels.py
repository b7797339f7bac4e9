"""A building's channels: how each is received, and the limits that it is held to."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

from pydantic import Field

from rfamp.errors import InputError, located, quoted, suggest
from rfamp.files.building_values import AerialGain, FieldStrength, Label, Level, Loss, within
from rfamp.files.disk import read_text
from rfamp.files.shipped import shipped_folder
from rfamp.files.tables import MAX_FILE_BYTES, Frequency, Table, parse_toml, place_text
from rfamp.matv import reception
from rfamp.matv.model import Channel, Limits, Service
from rfamp.matv.spectrum import ccir_channel
from rfamp.units import format_quantity

MAX_CHANNELS = 100
Height = Annotated[float, within("m", 0.1, 10_000)]


class _ServiceTable(Table):
    min_level: Level
    max_level: Level
    bandwidth: Frequency
    min_cn: Loss | None = None
    cn_over_sn: Loss | None = None
    max_tilt: Loss = math.inf
    over_pickup: Loss | None = None
    preamplifier_below: Level = -math.inf
    stack_below: Level = -math.inf
    reference: str = ""


class _LimitsTable(Table):
    min_isolation: Loss
    back_off: Loss
    max_loop_outlets: int = Field(ge=0)
    derating: list[Loss] = Field(min_length=1)


class AerialTable(Table):
    gain: AerialGain = reception.DIPOLE_DBI
    stack: int = Field(1, ge=1, le=64)
    height: Height | None = None
    reach: Annotated[list[Height], Field(min_length=2, max_length=2)] | None = None


class _TransmitterTable(Table):
    power: Annotated[float, within("W", 1e-3, 1e8)]
    gain: AerialGain
    distance: Annotated[float, within("m", 100, 1e6)]
    height: Height | None = None


class _ChannelTable(Table):
    channel: Label | None = None
    frequency: Frequency | None = None
    name: Label = ""
    service: str | None = None
    level: Level | None = None
    field: FieldStrength | None = None
    transmitter: _TransmitterTable | None = None
    aerial: AerialTable | None = None
    fading: Loss = 0.0
    pickup: Level = -math.inf


@cache
def shipped_data(name: str) -> dict[str, Any]:
    return parse_toml(read_text(shipped_folder("sims") / "matv" / f"{name}.toml", MAX_FILE_BYTES))


def read_limits(changes: Mapping[str, Any]) -> Limits:
    table = _LimitsTable.read(shipped_data("limits")["limits"] | dict(changes))
    return Limits(
        table.min_isolation, table.back_off, table.max_loop_outlets, tuple(table.derating)
    )


def read_services(changes: Mapping[str, dict[str, Any]]) -> dict[str, Service]:
    """The presets with these changes, and new services, by name in lower case."""
    tables = dict(shipped_data("limits")["services"])
    for name, table in changes.items():
        preset = tables.get(name.lower(), {})
        if preset and {"min_level", "max_level"} & set(table):
            preset = preset | {"reference": ""}  # it no longer says where the window is from
        tables[name.lower()] = preset | table
    services = {}
    for name, table in tables.items():
        with located(place=place_text([name])):
            services[name] = _service(name, _ServiceTable.read(table))
    return services


def _service(name: str, table: _ServiceTable) -> Service:
    if table.min_level >= table.max_level:
        raise InputError(
            f"min_level, {table.min_level:g} dBuV, is not below max_level, "
            f"{table.max_level:g} dBuV; change one"
        )
    return Service(
        name,
        table.min_level,
        table.max_level,
        reception.noise_dbuv(table.bandwidth),
        -math.inf if table.min_cn is None else table.min_cn,
        table.cn_over_sn,
        table.max_tilt,
        -math.inf if table.over_pickup is None else table.over_pickup,
        table.preamplifier_below,
        table.stack_below,
        table.reference,
    )


def find_service(name: str, services: Mapping[str, Service]) -> Service:
    if name.strip().lower() not in services:
        raise InputError(
            f"there is no service {quoted(name)}; {suggest(name, services)}", place="service"
        )
    return services[name.strip().lower()]


def read_channels(
    tables: list[dict[str, Any]], services: Mapping[str, Service], usual: str, aerial: AerialTable
) -> tuple[Channel, ...]:
    """In rising frequency. `usual` is the service, and `aerial` the aerial, unless one is given."""
    if not 1 <= len(tables) <= MAX_CHANNELS:
        raise InputError(f"there are {len(tables)}; give 1 to {MAX_CHANNELS}", place="channels")
    channels: dict[str, Channel] = {}
    for index, data in enumerate(tables):
        with located(place=place_text(["channels", index])):
            table = _ChannelTable.read(data)
            channel = _channel(table, find_service(table.service or usual, services), aerial)
            for other in channels.values():
                if other.name.lower() == channel.name.lower() or (
                    other.frequency_hz == channel.frequency_hz
                ):
                    raise InputError(f"{quoted(other.name)} has this name or frequency; keep one")
            channels[channel.name] = channel
    return tuple(sorted(channels.values(), key=lambda channel: channel.frequency_hz))


def _channel(table: _ChannelTable, service: Service, aerial: AerialTable) -> Channel:
    if table.channel is not None and table.frequency is None:
        with located(place="channel"):
            name, frequency_hz = ccir_channel(table.channel)
    elif table.frequency is not None and table.channel is None:
        name, frequency_hz = format_quantity(table.frequency, "Hz", 7), table.frequency
    else:
        raise InputError('give either a channel, such as "E21", or a frequency')
    if [table.level, table.field, table.transmitter].count(None) != 2:
        raise InputError("give exactly one of level, field and transmitter")
    if table.pickup > -math.inf and service.over_pickup_db == -math.inf:
        cure = f"set over_pickup in [building.services.{service.name}]"
        raise InputError(f"this service has no limit for it; {cure}", place="pickup")
    if table.aerial:
        if table.level is not None:
            raise InputError("a measured level includes the aerial; remove one", place="aerial")
        aerial = aerial.model_copy(update=table.aerial.model_dump(exclude_unset=True))
    wavelength_m = reception.LIGHT_M_PER_S / frequency_hz
    level, field, reflection = table.level, table.field, None
    if sender := table.transmitter:
        field = reception.field_dbuv_per_m(sender.power, sender.gain, sender.distance)
        if reflection := _reflection(sender, aerial, wavelength_m):
            field += float(reflection.gain_db(reflection.aerial_m))
    if field is not None:
        gain_dbd = aerial.gain - reception.DIPOLE_DBI
        level = reception.aerial_dbuv(field, wavelength_m, gain_dbd, aerial.stack)
    assert level is not None
    name = table.name or name
    return Channel(
        name, frequency_hz, level, service, table.fading, table.pickup, field, reflection
    )


def _reflection(
    sender: _TransmitterTable, aerial: AerialTable, wavelength_m: float
) -> reception.Reflection | None:
    if sender.height is None:
        return None
    if aerial.height is None:
        raise InputError(
            'a ground reflection needs both heights; add aerial = { height = "10 m" }',
            place="transmitter.height",
        )
    low, high = sorted(aerial.reach or (aerial.height / 2, aerial.height * 2))
    return reception.Reflection(
        wavelength_m, sender.distance, sender.height, aerial.height, (low, high)
    )
