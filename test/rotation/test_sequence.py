import pytest

from rot_bridge.rotation.sequence import SEQUENCES, parse_sequence


@pytest.mark.parametrize("name", SEQUENCES)
def test_every_spelling(name):
    axes = name[1:]
    spellings = [name, name.upper(), name.title(), axes if name[0] == "s" else axes.upper()]
    if name[0] == "r":
        digits = axes.translate(str.maketrans("xyz", "123"))
        spellings += [digits, int(digits), "-".join(digits)]
    assert {parse_sequence(spelling).name for spelling in spellings} == {name}


def test_there_are_24():
    assert len(SEQUENCES) == 24


@pytest.mark.parametrize(("alias", "name"), [("rpy", "sxyz"), ("RPY", "sxyz"), ("ypr", "rzyx")])
def test_aliases(alias, name):
    assert parse_sequence(alias).name == name


def test_mixed_case_is_refused_with_both_readings():
    with pytest.raises(ValueError, match=r"'Zyx' is ambiguous.*'zyx'.*'ZYX'"):
        parse_sequence("Zyx")


@pytest.mark.parametrize("bad", ["xxy", "sxxy", "", "xy", "331", "3-21", 414, 3.13, None, True])
def test_a_bad_spelling_is_named_beside_the_good_ones(bad):
    with pytest.raises(ValueError, match=r"rpy, ypr.*313") as error:
        parse_sequence(bad)
    assert repr(bad) in str(error.value)


def test_a_sequence_says_what_it_means():
    assert str(parse_sequence("321")) == (
        "rzyx (yaw about rotating z, pitch about rotating y, roll about rotating x)"
    )
