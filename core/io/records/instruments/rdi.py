"""Teledyne RDI wave packets: bursts of pressure, four surface ranges, and a few bins along the beams."""

import mmap
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from seaspec.arrays import Array
from seaspec.errors import InputError
from seaspec.io.records.instruments.agreement import sound_track
from seaspec.io.records.instruments.bursts import (
    LOGGER_CLOCK,
    burst_table,
    clock_notes,
    cut_short,
    gauge,
    track,
    unreadable,
    with_later,
)
from seaspec.io.records.instruments.mounting import declination_in_heading, mean_attitude
from seaspec.io.records.instruments.rdi_packets import CURRENTS, Bytes, blocks, has_waves
from seaspec.io.records.record import Record, Setup
from seaspec.io.source import Source, Upload, open_source, source_name, unpacked

FORMAT = "RDI wave packets"
_BEAMS = 4
_FIRST_LEADER, _PING, _LAST_LEADER, _ATTITUDE_PING = 0x0103, 0x0203, 0x0303, 0x0403  # wave blocks
_FIXED_LEADER, _VARIABLE_LEADER = 0x0000, 0x0080  # of a current ensemble
_LEADER = struct.Struct("<4xH xH HH 2xH B2x 16s16s 8s")
_PING_START = [("id", "<u2"), ("number", "<u2"), ("elapsed", "<u4"), ("pressure", "<i4")]
_PING_START += [("surface", "<4i4")]
# Where heading, pitch and roll lie in a block, in hundredths of a degree.
_ATTITUDES = {
    _ATTITUDE_PING: struct.Struct("<2xHhh"),
    _LAST_LEADER: struct.Struct("<8xH2xh2xh"),
    _VARIABLE_LEADER: struct.Struct("<18xHhh"),
}
_HEADING_BIAS = struct.Struct("<28xh")  # in the fixed leader
_STATED_ANGLE = 58  # the byte of the fixed leader that gives any other beam angle
_BEAM_ANGLES = (15.0, 20.0, 30.0)  # by bits 8 and 9 of the system configuration
_CONVEX, _FACES_UP = 0x08, 0x80  # further bits of it
_BAD_VELOCITY = 32_767  # mm/s; RDI marks one with −32,768, and one out of range with this


class _Leader(NamedTuple):
    """What starts a burst. Lengths are in centimetres, and times in hundredths of a second."""

    configuration: int
    pings: int
    bin_length: int
    between_pings: int
    first_bin: int
    bins_out: int
    direction_bins: bytes  # a bit for each bin of the profile
    height_bins: bytes
    start: bytes  # century, year, month, day, hour, minute, second, hundredths

    @property
    def bins(self) -> list[int]:
        """The bins that the pings hold, counted from 1."""
        first, second = (int.from_bytes(bits, "little") for bits in (self.direction_bins, self.height_bins))
        chosen = next(
            (bits for bits in (first | second, first, second) if bits.bit_count() == self.bins_out), 0
        )
        return [place + 1 for place in range(chosen.bit_length()) if chosen >> place & 1]


@dataclass
class _Burst:
    leader: _Leader
    pings: list[bytes] = field(default_factory=list)
    attitudes: dict[int, list[tuple[int, ...]]] = field(default_factory=dict)  # by the kind of block


def holds_waves(source: Source) -> bool:
    """Whether an RDI file has wave packets, and not current ensembles alone."""
    with _content(source) as content:
        return has_waves(content)


@contextmanager
def open_record(source: Source, setup: Setup) -> Iterator[Record]:
    """The first burst, which carries the others."""
    name = source_name(source)
    with _content(source) as content:
        yield with_later(_records(content, name, setup), name)


@contextmanager
def _content(source: Source) -> Iterator[Bytes]:
    """A file on disk is mapped, so that it may be of any length."""
    source = unpacked(source)
    if isinstance(source, Upload):
        yield source.content
        return
    with open_source(source) as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        yield content


def _records(content: Bytes, name: str, setup: Setup) -> Iterator[Record]:
    has_bursts = False
    for burst, fixed_leader, strays in _bursts(content):
        notes = (
            [f"{strays:,} pings before this burst had lost their leader, and were left out."]
            if strays
            else []
        )
        try:
            yield _record(burst, fixed_leader, name, setup, notes)
        except InputError as error:
            yield unreadable(name, str(error))
        has_bursts = True
    if not has_bursts:
        raise InputError(f"{name} holds no wave burst with its leader and pings. Copy the whole file again.")


def _bursts(content: Bytes) -> Iterator[tuple[_Burst, bytes, int]]:
    """Each burst with the latest fixed leader, and the number of pings before it that belong to none."""
    burst: _Burst | None = None
    latest: dict[int, list[tuple[int, ...]]] = {}
    fixed_leader = b""
    strays = 0
    for mark, kind, block in blocks(content):
        is_leader = mark != CURRENTS and kind == _FIRST_LEADER and len(block) >= _LEADER.size
        is_ping = mark != CURRENTS and kind == _PING
        if burst and (is_leader or (is_ping and _starts_again(burst, block))):
            if burst.pings:
                yield burst, fixed_leader, strays
                strays = 0
            burst = None
        if is_leader:
            burst = _Burst(_Leader(*_LEADER.unpack_from(block)), attitudes=dict(latest))
        elif is_ping and burst:
            burst.pings.append(block)
        elif is_ping:
            strays += 1
        elif mark == CURRENTS and kind == _FIXED_LEADER:
            fixed_leader = block
        elif kind in _ATTITUDES and len(block) >= _ATTITUDES[kind].size:
            angles = _ATTITUDES[kind].unpack_from(block)
            if kind == _VARIABLE_LEADER:
                latest = {-kind: [angles]}  # for a burst with no reading of its own
            if burst and (
                kind != _VARIABLE_LEADER or len(burst.pings) < burst.leader.pings or not burst.attitudes
            ):
                burst.attitudes.setdefault(kind, []).append(angles)
    if burst and burst.pings:
        yield burst, fixed_leader, strays


def _starts_again(burst: _Burst, ping: bytes) -> bool:
    """Whether a ping is of a later burst, whose leader was lost."""
    return bool(burst.pings) and ping[2:4][::-1] < burst.pings[-1][2:4][::-1]


def _record(burst: _Burst, fixed_leader: bytes, name: str, setup: Setup, notes: list[str]) -> Record:
    leader = burst.leader
    pings = _pings(burst, name)
    seconds = _start(leader, name) + pings["elapsed"] / 100
    columns = {"time": (seconds, LOGGER_CLOCK), "pressure": (pings["pressure"], "daPa")}
    sensors = gauge(pings["pressure"], "daPa")
    for beam, ranges in enumerate(pings["surface"].T, 1):
        found = sound_track(ranges.astype(float))
        columns[f"surface{beam}"] = (ranges if found is None else found, "mm")
        if found is not None:
            sensors.append(track(f"surface{beam}", f"surface{beam}", "mm"))
    if sum(sensor["type"] == "elev" for sensor in sensors) < _BEAMS:
        notes.append(
            "Surface ranges that often lost the surface, or did not resolve the waves, were left out."
        )
    velocity = pings["velocity"].astype(float)
    velocity[np.abs(velocity) >= _BAD_VELOCITY] = np.nan
    names = [f"velocity{beam + 1}_bin{number}" for number in leader.bins for beam in range(_BEAMS)]
    columns |= {heading: (values, "mm/s") for heading, values in zip(names, velocity.T, strict=True)}
    form, form_notes = _form(burst, fixed_leader, name)
    bias = _HEADING_BIAS.unpack_from(fixed_leader)[0] / 100 if len(fixed_leader) >= _HEADING_BIAS.size else 0
    known, bias_notes = declination_in_heading(bias, setup)
    notes += [*cut_short(len(pings), leader.pings), *clock_notes(setup), *form_notes, *bias_notes]
    known |= {"sensor": sensors, "time": ["time"]}
    return Record(
        FORMAT, burst_table(name, columns), known, notes, adcp=form | {"columns": names, "unit": "mm/s"}
    )


def _pings(burst: _Burst, name: str) -> Array:
    bins = burst.leader.bins
    layout = np.dtype([*_PING_START, ("velocity", "<i2", (_BEAMS * len(bins),))])
    whole = [ping[: layout.itemsize] for ping in burst.pings if len(ping) >= layout.itemsize]
    if not whole or not bins:
        raise InputError(f"The pings of a burst in {name} do not hold the bins that its leader lists.")
    return np.frombuffer(b"".join(whole), layout)


def _start(leader: _Leader, name: str) -> float:
    century, year, month, day, hour, minute, second, hundredths = leader.start
    try:
        start = datetime(100 * century + year, month, day, hour, minute, second, tzinfo=UTC)
    except ValueError:
        raise InputError(f"A burst in {name} starts at a time that does not exist.") from None
    return start.timestamp() + hundredths / 100


def _form(burst: _Burst, fixed_leader: bytes, name: str) -> tuple[Setup, list[str]]:
    """The [adcp] table of a burst."""
    leader = burst.leader
    if not leader.configuration & _CONVEX or not leader.first_bin:
        raise InputError(f"{name} is not from a convex head with known bins, so its beams cannot be placed.")
    angle = leader.configuration >> 8 & 0b11
    form: Setup = {
        "make": "workhorse" if angle < len(_BEAM_ANGLES) else "sentinel v",
        "facing": "up" if leader.configuration & _FACES_UP else "down",
        "ranges": [(leader.first_bin + (number - 1) * leader.bin_length) / 100 for number in leader.bins],
    }
    if angle < len(_BEAM_ANGLES):
        form["beam_angle"] = _BEAM_ANGLES[angle]
    elif len(fixed_leader) > _STATED_ANGLE and fixed_leader[_STATED_ANGLE]:
        form["beam_angle"] = float(fixed_leader[_STATED_ANGLE])
    notes = [f"The cells of a wave burst are bins {', '.join(map(str, leader.bins))} of the profile."]
    readings = next(
        (burst.attitudes[kind] for kind in (*_ATTITUDES, -_VARIABLE_LEADER) if kind in burst.attitudes), None
    )
    if readings is None:
        return form, [*notes, "The file ends before it gives this burst's heading."]
    attitude, sway = mean_attitude(*np.transpose(readings) / 100)
    return form | attitude, notes + sway
