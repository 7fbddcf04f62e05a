"""Columns are known by any usual name, and what is no wave sensor is left out."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seaspec import InputError
from tests.core.io.records.samples import noted
from tests.core.io.records.seas import AIR, by_type, linear_sea, read_columns

SEA = linear_sea(samples=256)
HEAVE, EAST, NORTH, P, U, V = (SEA[name] for name in ("heave", "east", "north", "p", "u", "v"))


def assert_holds(record, **expected):
    found = by_type(record)
    assert found.keys() == expected.keys()
    for kind, values in expected.items():
        np.testing.assert_allclose(found[kind], values, atol=1e-4, rtol=1e-5)


@pytest.mark.parametrize(
    ("header", "signs"),
    [
        ("z (m);y west (m);x north (m)", "+-+"),
        ("Heave;Y_East;X_North", "+++"),
        ("z down (m);y east (m);x north (m)", "-++"),
        ("z (m, positive down);x (m, west);y (m, south)", "---"),
        ("heave (down);x (west);y (north)", "--+"),
        ("heave;W;N", "+-+"),
        ("heave;E;S", "++-"),
        ("U (m);E (m);N (m)", "+++"),
        ("DispUp;DispWest;DispNorth", "+-+"),
        ("disp_d;disp_e;disp_n", "-++"),
        ("vertical displacement;displacement to east;northward displacement", "+++"),
        ("zup;xwest;ynorth", "+-+"),
        ("Heave;Ost;Nord", "+++"),
        ("eta;dx;dy", "+++"),
    ],
)
def test_a_buoys_axes(header, signs):
    values = [each * int(sign + "1") for each, sign in zip((HEAVE, EAST, NORTH), signs, strict=True)]
    record = read_columns(dict(zip(header.split(";"), values, strict=True)))
    assert_holds(record, elev=HEAVE, dspx=EAST, dspy=NORTH)


@pytest.mark.parametrize(
    ("header", "signs"),
    [
        ("u_east;v_north", "++"),
        ("Vel_U;Vel_V", "++"),
        ("uvel;vvel", "++"),
        ("VelE;VelN", "++"),
        ("VE;VN", "++"),
        ("u_x;u_y", "++"),
        ("v x;v y", "++"),
        ("v_west;u_north", "-+"),
        ("u (m/s east);v (m/s south)", "+-"),
        ("W;N", "-+"),
        ("Eastward velocity;Northward velocity", "++"),
        ("Velocity X (m/s);Velocity Y (m/s)", "++"),
    ],
)
def test_a_current_meters_axes(header, signs):
    values = [each * int(sign + "1") for each, sign in zip((U, V), signs, strict=True)]
    record = read_columns({"p": P} | dict(zip(header.split(";"), values, strict=True)), z=0.5)
    assert_holds(record, pres=P, velx=U, vely=V)


def test_xaxisdir_may_repeat_what_the_headings_say():
    record = read_columns({"z": HEAVE, "x north": NORTH, "y east": EAST}, xaxisdir=0)
    assert_holds(record, elev=HEAVE, dspx=NORTH, dspy=-EAST)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("V", 12 + HEAVE / 30),
        ("V", 3.6 + HEAVE / 100),
        ("V (V)", 1.5 + HEAVE / 30),
        ("U (volts)", 5 + HEAVE / 30),
        ("P (W)", 2 + HEAVE / 30),
        ("P (hPa)", 1009 + HEAVE / 10),
        ("n", np.arange(256.0)),
        ("S", 35 + HEAVE / 30),
        ("wind u (m/s)", 4 + U),
    ],
)
def test_housekeeping_is_left_out_by_name(name, values):
    record = read_columns({"heave": HEAVE, name: values})
    assert_holds(record, elev=HEAVE)
    assert noted(record, f"Not used: {name.partition(' (')[0]!r}")


def test_a_current_is_no_battery():
    assert_holds(read_columns({"p": P, "v": V / 20 + 1.5}, z=0.5), pres=P, vely=V / 20 + 1.5)


@pytest.mark.parametrize(
    "columns",
    [
        {"Pressure": P + AIR, "Sea pressure": P},
        {"p": P, "p_abs": P + AIR},
        {"total pressure (kPa)": (P + AIR) * 10.0518, "pressure (dbar)": P * 1.00518},
    ],
)
def test_one_gauge_in_two_columns(columns):
    assert_holds(read_columns(columns, z=0.5), pres=P)


def test_two_gauges_are_not_one():
    for columns in ({"p1": P, "p2": P}, {"pressure": P, "bottom pressure": np.roll(P, 1)}):
        with pytest.raises(InputError, match="Where are"):
            read_columns(columns, z=0.5)


def test_a_setup_against_the_files_sense_is_noted():
    sensor = {"column": 1, "type": "elev"}
    assert noted(read_columns({"z (m, down)": HEAVE}, sensor=[sensor]), "scale = -1")
    assert read_columns({"z (m, down)": HEAVE}, sensor=[sensor | {"scale": -1}], depth=8).notes == []


LENGTHS = {
    "m": 1,
    "cm": 0.01,
    "Millimetres": 1e-3,
    "feet": 0.3048,
    "inches": 0.0254,
    "dm": 0.1,
    "yard": 0.9144,
}
PASCALS = {
    "Pa": 1,
    "mbar": 100,
    "decibar": 1e4,
    "kN/m2": 1e3,
    "torr": 133.322368,
    "atm": 101325,
    "psig": 6894.757,
}
PER_SECOND = ["{}/s", "{} s-1", "{} per second", "{}/sec", "{}·s⁻¹"]
FORMS = ["{} ({})", "{} [{}]", "{}({})"]


@given(*map(st.sampled_from, [[*LENGTHS], [*PASCALS], PER_SECOND, FORMS]))
def test_any_unit_in_a_heading(length, pressure, per_second, form):
    columns = {
        form.format("heave", length): HEAVE / LENGTHS[length],
        form.format("p", pressure): P * 1025 * 9.80665 / PASCALS[pressure],
        form.format("u", per_second.format(length)): U / LENGTHS[length],
    }
    assert_holds(read_columns(columns, z=0.5), elev=HEAVE, pres=P, velx=U)


@pytest.mark.parametrize(
    ("heading", "factor"),
    [
        ("heave in cm", 100),
        ("Heave, cm", 100),
        ("HeaveMm", 1000),
        ("heave-ft", 1 / 0.3048),
        ("heave {cm}", 100),
        ("heave (cm) raw", 100),
        ("heave [cm] (filtered)", 100),
        ("heave (cm, MSL)", 100),
        ("heave (0.01 m)", 100),
        ("Heave (Zentimeter)", 100),
        ("heave (мм)", 1000),
        ("water level (ft)", 1 / 0.3048),
    ],
)
def test_a_unit_anywhere_in_a_heading(heading, factor):
    for sensors in (None, [{"column": 1, "type": "elev"}]):
        assert_holds(read_columns({heading: HEAVE * factor}, sensor=sensors), elev=HEAVE)


@pytest.mark.parametrize("heading", ["Abs Pres, kPa (LGR S/N: 123)", "p (kPa, absolute)", "pabs_kPa"])
def test_an_absolute_pressure_by_its_heading(heading):
    for sensors in (None, [{"column": 1, "type": "pres"}]):
        assert_holds(read_columns({heading: (P + AIR) * 10.05182}, sensor=sensors, z=0.5), pres=P)


@pytest.mark.parametrize("unit", ["m x 100", "m*1000", "m, x100", "volts"])
def test_a_unit_that_cannot_be_converted_is_refused_by_name(unit):
    with pytest.raises(InputError) as refusal:
        read_columns({f"heave ({unit})": HEAVE}, sensor=[{"column": 1, "type": "elev"}])
    assert repr(unit) in str(refusal.value)
