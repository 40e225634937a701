"""Many rotations run on arrays and one on floats. Neither path may show through."""

import math

import numpy as np
import pytest

from rot_bridge import EulerTracker, compose, convert, invert, rotate_vectors
from rot_bridge.continuity.series import convert_series
from rot_bridge.rotation.notation import parse_notation
from rot_bridge.rotation.representations import parse_representation
from rot_bridge.rotation.rotations import BLOCK_ROWS, Rotations
from test.rotation.cases import ALL, hard_rotations
from test.support.oracle import SEQUENCES, Rotation, between, random_rotations

pytestmark = pytest.mark.filterwarnings("error")

MANY = 2 * BLOCK_ROWS + 1
IDENTITY = [0, 0, 0, 1]


def one_by_one(rows, source, target):
    return np.array([convert(row, source, target) for row in rows])


def refusal(function, *arguments):
    with pytest.raises(ValueError, match="expected") as error:
        function(*arguments)
    return str(error.value)


@pytest.mark.parametrize("name", ALL)
def test_one_and_many_agree_on_hard_rotations(name):
    given = hard_rotations()
    if name == "gibbs":
        given = given[np.abs(given[:, 3]) > 2e-14]
    given = np.vstack([given, -given])
    many, each = convert(given, "quaternion", name), one_by_one(given, "quaternion", name)
    if name in SEQUENCES:  # Beside a pole, the last digit decides how the outer angles split.
        assert many[:, 1] == pytest.approx(each[:, 1], abs=1e-14)
        distance = np.abs(many[:, 1:2] - parse_representation(name).sequence.poles).min(axis=1)
        settled = (distance > 1e-2) | (distance < 1e-14)
        assert many[settled] == pytest.approx(each[settled], abs=1e-12)
    else:
        assert many == pytest.approx(each, rel=1e-14, abs=1e-14)
    for quaternions in convert(each, name, "quaternion"), one_by_one(many, name, "quaternion"):
        assert between(Rotation.from_quat(quaternions), Rotation.from_quat(given)).max() < 1e-12
    assert not np.signbit(many[many == 0]).any()


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_minus_180_is_plus_180_among_many(sequence):
    middle = 40 if sequence[1] == sequence[3] else -50
    angles = convert([[-180, middle, 10], [10, middle, -180]], sequence, sequence, degrees=True)
    assert angles[:, ::2] == pytest.approx(np.array([[180, 10], [10, 180]]))


@pytest.mark.parametrize(
    ("source", "direction"),
    [
        ("quaternion", [0.2, -0.4, 1, 0.9]),
        ("axis_angle", [0.2, -0.4, 1, 0]),
        ("rotation_vector", [0, -1, 0]),
        ("gibbs", [0.6, -0.9, 1]),
        ("mrp", [0.6, -0.9, 1]),
    ],
)
@pytest.mark.parametrize("target", ["quaternion", "axis_angle", "rotation_vector"])
def test_extreme_magnitudes_among_ordinary_ones(source, direction, target):
    rows = np.outer([1e-320, 1e-300, 1e-160, 1e-149, 1, 1e149, 1e160, 1e300, 1.7e308], direction)
    if source == "axis_angle":
        rows[:, 3] = 0.5
    expected = one_by_one(rows, source, target)
    assert convert(rows, source, target) == pytest.approx(expected, rel=1e-14, abs=1e-322)


@pytest.mark.parametrize("size", [1e-14, 1e-11, 1e-8, 1e-5, 1e-3, 0.014])
def test_a_matrix_at_any_distance_snaps_to_the_nearest_rotation(size):
    rotations = Rotation.from_quat(hard_rotations()).as_matrix()
    stretch = np.triu(np.random.default_rng(6).choice([-size, size], rotations.shape))
    given = rotations @ (np.eye(3) + stretch + np.triu(stretch, 1).transpose(0, 2, 1))
    expected = rotations.reshape(-1, 9)  # The polar decomposition is unique.
    assert convert(given, "matrix", "matrix") == pytest.approx(expected, abs=5e-15)
    assert one_by_one(given, "matrix", "matrix") == pytest.approx(expected, abs=5e-15)


def test_a_result_does_not_depend_on_its_neighbours():
    matrices = random_rotations(50).as_matrix()
    mixed = np.vstack([matrices, matrices.round(2)])
    assert (convert(mixed, "matrix", "mrp")[:50] == convert(matrices, "matrix", "mrp")).all()


def test_every_block_is_worked_out():
    a, b = random_rotations(MANY, seed=1), random_rotations(MANY, seed=2)
    p, q, vectors = a.as_quat(), b.as_quat(), b.as_rotvec()
    assert np.abs(convert(q, "quaternion", "rotation_vector") - vectors).max() < 1e-12
    assert between(Rotation.from_quat(compose(p, q)), a * b).max() < 1e-12
    assert between(Rotation.from_quat(compose(p[0], q)), a[0] * b).max() < 1e-12
    assert between(Rotation.from_quat(invert(p)), a.inv()).max() < 1e-12
    assert np.abs(rotate_vectors(p, vectors) - a.apply(vectors)).max() < 1e-12
    assert np.abs(rotate_vectors(p, vectors[0]) - a.apply(vectors[0])).max() < 1e-12


@pytest.mark.parametrize("index", [0, 1, BLOCK_ROWS - 1, BLOCK_ROWS, MANY - 1])
@pytest.mark.parametrize(
    ("source", "bad"),
    [
        ("quaternion", [0, -0.0, 0, 0]),
        ("quaternion", [1, 0, 0, 0]),
        ("cayley_klein", [0, 0, -0.0, 0]),
        ("rpy", [0, math.inf, 0]),
        ("matrix", np.zeros(9)),
        ("matrix", np.full(9, 1e300)),
        ("dcm", np.diag([1, 2, 3]).ravel()),
        ("dcm", np.diag([1, 1, -1]).ravel()),
        ("axis_angle", [0, 0, 0, 1]),
        ("rotation_vector", [1.7e308] * 3),
    ],
)
def test_a_refusal_reads_the_same_among_many(source, bad, index):
    rows = np.tile(convert(IDENTITY, "quaternion", source), (MANY, 1))
    rows[index] = rows[-1] = bad
    place = f"rotation {index + 1} of {MANY} (index {index}): "
    alone = refusal(convert, bad, source, "gibbs")
    assert refusal(convert, rows, source, "gibbs") == place + alone


@pytest.mark.parametrize("start", [0, BLOCK_ROWS + 5])
def test_the_first_at_fault_is_named_whichever_check_it_fails(start):
    faults = {
        "half turn": np.diag([1, -1, -1]),
        "reflection": np.diag([1, 1, -1]),
        "scales": 2 * np.eye(3),
        "finite": np.full((3, 3), math.nan),
    }
    rows = np.array([np.eye(3)] * start + list(faults.values()))
    for index, cause in enumerate(faults, start):
        with pytest.raises(ValueError, match=rf"\(index {index}\).*{cause}"):
            convert(rows, "matrix", "gibbs")
        rows[index] = np.eye(3)


def test_the_operations_name_the_rotation_at_fault():
    bad = [IDENTITY, [0, 0, 0, 0]]
    assert refusal(invert, bad).startswith("rotation 2 of 2")
    assert refusal(rotate_vectors, bad, [1, 0, 0]).startswith("rotation 2 of 2")
    assert refusal(compose, bad, bad[::-1]).startswith("rotation 2 of 2")
    assert refusal(compose, bad[1], [IDENTITY] * 2) == refusal(invert, bad[1])
    quarter_turn = [1, 0, 0]
    half_turn = refusal(compose, quarter_turn, [[0, 0, 0], quarter_turn], "gibbs")
    assert half_turn.startswith("rotation 2 of 2")


def test_one_pairs_with_none():
    none = np.zeros((0, 4))
    assert compose(none, IDENTITY).shape == compose(IDENTITY, none).shape == (0, 4)
    assert rotate_vectors(none, [1, 0, 0]).shape == (0, 3)
    assert convert(none, "quaternion", "rpy", continuous=True).shape == (0, 3)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("name", ALL[:10])
def test_the_input_is_left_alone(name, order):
    given = np.array(convert(random_rotations(5).as_quat(), "quaternion", name), order=order)
    given.flags.writeable = False
    assert not np.shares_memory(convert(given, name, name, degrees=True), given)


@pytest.mark.parametrize("name", ALL[:10])
def test_to_quaternion_gives_plain_floats_or_refuses(name):
    form = parse_representation(name)
    values = convert([0.1, 0.2, 0.3], "rpy", name).tolist()
    quaternion = form.to_quaternion(values)
    assert [type(each) for each in quaternion] == [float] * 4
    assert quaternion == pytest.approx(tuple(convert([0.1, 0.2, 0.3], "rpy", "quaternion")))
    for position in range(form.size):
        spoiled = [*values[:position], math.nan, *values[position + 1 :]]
        with pytest.raises(ValueError, match=r"finite|nan"):
            form.to_quaternion(spoiled)


def test_a_long_series_continues_across_its_pauses():
    rpy = parse_notation("rpy")
    angles = np.outer(np.arange(1000), [0.01, 0.02, 0.3])
    pauses = []
    series = convert_series(Rotations.of(angles, rpy), rpy, lambda: pauses.append(None))
    update = EulerTracker().update
    expected = [update(q) for q in convert(angles, "rpy", "quaternion")]
    assert series == pytest.approx(np.array(expected), abs=1e-9)
    assert len(pauses) >= 5
