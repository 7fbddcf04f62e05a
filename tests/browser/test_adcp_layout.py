import pytest

from tests.dashboard.test_adcp_form import AWAC, FORM, SEA, beam_table


def test_a_set_opens_and_the_short_form_draws_a_table_of_beams(server, tab):
    tab.open(server.url).upload(*AWAC)
    tab.sees("site.wad and 2 more")
    assert tab.number("Mean direction") == pytest.approx(SEA.bearing % 360, abs=4)
    tab.upload(beam_table())
    tab.click("Describe an ADCP")
    tab.choose("Make", "Workhorse")
    for label, value in (FORM | {"Velocity columns": "2:21"}).items():
        tab.type(label, value)
    tab.sees("cells 2, 3 of 5")
    tab.click("Use this setup")
    tab.lacks("Setup for")
    assert tab.number("Mean direction") == pytest.approx(SEA.bearing % 360, abs=4)
