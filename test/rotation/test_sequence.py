import re

import pytest

from rot_bridge import EulerTracker
from test.support.command import run
from test.support.oracle import SEQUENCES


@pytest.mark.parametrize("name", SEQUENCES)
def test_every_spelling(name):
    axes = name[1:]
    spellings = [name, name.upper(), name.title(), axes if name[0] == "s" else axes.upper()]
    if name[0] == "r":
        digits = axes.translate(str.maketrans("xyz", "123"))
        spellings += [digits, int(digits), "-".join(digits)]
    assert {EulerTracker(spelling).sequence for spelling in spellings} == {name}


@pytest.mark.parametrize(("alias", "name"), [("rpy", "sxyz"), ("RPY", "sxyz"), ("ypr", "rzyx")])
def test_aliases(alias, name):
    assert EulerTracker(alias).sequence == name


def test_mixed_case_is_refused_with_both_readings():
    with pytest.raises(ValueError, match=r"'Zyx'.*'zyx'.*'ZYX'"):
        EulerTracker("Zyx")


@pytest.mark.parametrize("bad", ["xxy", "sxxy", "", "xy", "331", "3-21", 414, 3.13, None, True])
def test_a_bad_spelling_is_named_beside_the_good_ones(bad):
    with pytest.raises(ValueError, match=r"rpy.*ypr.*313") as error:
        EulerTracker(bad)
    assert repr(bad) in str(error.value)


def test_a_sequence_says_what_it_means():
    said = run("convert", "quat", "321", 0, 0, 0, 1).err
    assert re.search("rzyx.*yaw.*rotating z.*pitch.*rotating y.*roll.*rotating x", said)
