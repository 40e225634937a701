"""The kinds of value that callers pass to the library."""

from array import array
from collections import deque, namedtuple
from types import SimpleNamespace

import numpy as np
import pytest

from rot_bridge import EulerTracker, compose, convert, invert, rotate_vectors
from test.support.data import rpy

ANGLES = np.array([(10, 20, 30), (-40, 5, 60), (15, -70, 40), (0, 0, 90), (1, 2, 3)], dtype=float)
QUATERNIONS = np.array([rpy(*angles) for angles in ANGLES])


def pandas():
    return pytest.importorskip("pandas")


def named(q):
    return dict(zip("xyzw", q.tolist(), strict=True))


def message(q):
    return pytest.importorskip("geometry_msgs.msg").Quaternion(**named(q))


def frame(rows, columns="xyzw"):
    return pandas().DataFrame(rows, columns=list(columns))


ONE = {
    "list": list,
    "tuple": tuple,
    "deque": deque,
    "array.array": lambda q: array("d", q),
    "ndarray": np.array,
    "float32": np.float32,
    "message": message,
    "object": lambda q: SimpleNamespace(**named(q)),
    "named tuple": lambda q: namedtuple("Turn", "x y z w")(*q),
    "named tuple, w first": lambda q: namedtuple("Turn", "w x y z")(**named(q)),
    "named tuple i, j, k, w": lambda q: namedtuple("Turn", "i j k w")(*q),
    "Series": lambda q: pandas().Series(q),
    "Series i, j, k, w": lambda q: pandas().Series(q, index=list("ijkw")),
    "Series, w first": lambda q: pandas().Series(named(q))[list("wxyz")],
    "Series with a time": lambda q: pandas().Series({"t": 5.0, **named(q)}),
}

MANY = {
    "ndarray": np.array,
    "by column in memory": np.asfortranarray,
    "nested lists": np.ndarray.tolist,
    "messages": lambda rows: list(map(message, rows)),
    "DataFrame": frame,
    "DataFrame i, j, k, w": lambda rows: frame(rows, "ijkw"),
    "DataFrame qx ... qw": lambda rows: frame(rows, ["qx", "qy", "qz", "qw"]),
    "DataFrame, w first": lambda rows: frame(rows)[list("wxyz")],
    "DataFrame with a time": lambda rows: frame(rows).assign(t=5.0),
    "itertuples": lambda rows: list(frame(rows).itertuples()),
    "record array": lambda rows: np.rec.fromarrays(rows.T, names=list("xyzw")),
}


def assert_read_as(given, numbers, angles):
    assert convert(given, "quaternion", "rpy", degrees=True) == pytest.approx(angles, abs=1e-4)
    assert invert(given) == pytest.approx(numbers * [-1, -1, -1, 1], abs=1e-6)
    assert compose(given, given) == pytest.approx(compose(numbers, numbers), abs=1e-6)
    turned = rotate_vectors(numbers, [1, 2, 3])
    assert rotate_vectors(given, [1, 2, 3]) == pytest.approx(turned, abs=1e-6)


@pytest.mark.parametrize("kind", ONE)
def test_one_quaternion(kind):
    given = ONE[kind](QUATERNIONS[0])
    assert_read_as(given, QUATERNIONS[0], ANGLES[0])
    assert EulerTracker(degrees=True).update(given) == pytest.approx((10, 20, 30), abs=1e-4)


@pytest.mark.parametrize("count", [1, 3, 4, 5])
@pytest.mark.parametrize("kind", MANY)
def test_a_quaternion_for_each_row(kind, count):
    assert_read_as(MANY[kind](QUATERNIONS[:count]), QUATERNIONS[:count], ANGLES[:count])


@pytest.mark.parametrize("form", ["quaternion", "quaternion_wxyz"])
def test_the_tracker_takes_a_generator_and_a_frame_of_one_row(form):
    tracker = EulerTracker(degrees=True, input_representation=form)
    ordered = QUATERNIONS[0] if form == "quaternion" else np.roll(QUATERNIONS[0], 1)
    assert tracker.update(value for value in ordered) == pytest.approx((10, 20, 30))
    assert tracker.update(frame(QUATERNIONS[:1])) == pytest.approx((10, 20, 30))


def test_the_tracker_does_not_take_the_numbers_of_a_frames_columns_for_a_quaternion():
    with pytest.raises(ValueError, match="expected four numbers"):
        EulerTracker().update(pandas().DataFrame(QUATERNIONS))


def test_angles_and_vectors_in_a_frame_are_read_in_order():
    quaternions = convert(frame(ANGLES, "rpy"), "rpy", "quaternion", degrees=True)
    assert quaternions == pytest.approx(QUATERNIONS)
    turned = rotate_vectors(rpy(yaw=90), frame(np.eye(3), "xyz"))
    assert turned == pytest.approx(np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]))


@pytest.mark.parametrize(
    ("source", "shape", "count"),
    [
        ("rpy", (3,), ()),
        ("rpy", (1, 3), (1,)),
        ("rpy", (3, 3), (3,)),
        ("rpy", (12,), (4,)),
        ("rpy", (0, 3), (0,)),
        ("quaternion", (4, 4), (4,)),
        ("quaternion", (3, 4), (3,)),
        ("quaternion", (16,), (4,)),
        ("matrix", (9,), ()),
        ("matrix", (3, 3), ()),
        ("matrix", (1, 9), (1,)),
        ("matrix", (1, 3, 3), (1,)),
        ("matrix", (4, 3, 3), (4,)),
        ("matrix", (4, 9), (4,)),
        ("matrix", (36,), (4,)),
        ("matrix", (144,), (16,)),
        ("matrix", (0, 3, 3), (0,)),
    ],
)
def test_arrays_of_each_shape(source, shape, count):
    angles = np.resize(ANGLES, (*count, 3))
    values = convert(angles, "rpy", source, degrees=True).reshape(shape)
    assert convert(values, source, "rpy", degrees=True) == pytest.approx(angles)
