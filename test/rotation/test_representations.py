import math
import subprocess
import sys

import numpy as np
import pytest

from rot_bridge import convert
from test.rotation.cases import ALL, hard_rotations
from test.support.data import ROOT
from test.support.oracle import (
    SEQUENCES,
    Rotation,
    between,
    from_euler,
    random_rotations,
)


@pytest.mark.parametrize("source", ALL)
def test_every_pair_round_trips(source):
    everything = hard_rotations()
    for target in ALL:
        given = everything
        if "gibbs" in (source, target):
            given = everything[np.abs(everything[:, 3]) > 2e-14]
        there = convert(convert(given, "quaternion", source), source, target)
        back = convert(convert(there, target, source), source, "quaternion")
        assert between(Rotation.from_quat(back), Rotation.from_quat(given)).max() < 1e-12, target


@pytest.mark.parametrize(
    ("name", "oracle"),
    [
        ("quaternion", lambda r: r.as_quat() * np.sign(r.as_quat()[:, 3:])),
        ("quaternion_wxyz", lambda r: np.roll(r.as_quat(), 1, 1) * np.sign(r.as_quat()[:, 3:])),
        ("matrix", lambda r: r.as_matrix().reshape(-1, 9)),
        ("dcm", lambda r: r.inv().as_matrix().reshape(-1, 9)),
        ("rotation_vector", lambda r: r.as_rotvec()),
        ("axis_angle", lambda r: np.c_[r.as_rotvec() / r.magnitude()[:, None], r.magnitude()]),
        ("mrp", lambda r: r.as_mrp()),
    ],
)
def test_agrees_with_scipy_both_ways(name, oracle):
    rotations = random_rotations(200)
    expected = oracle(rotations)
    assert convert(rotations.as_quat(), "quaternion", name) == pytest.approx(expected, abs=1e-12)
    back = Rotation.from_quat(convert(expected, name, "quaternion"))
    assert between(back, rotations).max() < 1e-12


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_euler_input_agrees_with_scipy(sequence):
    angles = np.random.default_rng(2).uniform(-720, 720, (50, 3))
    ours = Rotation.from_quat(convert(angles, sequence, "quaternion", degrees=True))
    assert between(ours, from_euler(sequence, angles, degrees=True)).max() < 1e-12


def factors_and_product(name):
    a, b = random_rotations(100, seed=3), random_rotations(100, seed=4)
    return [convert(each.as_quat(), "quaternion", name) for each in (a, b, a * b)]


def test_gibbs_obeys_the_composition_law_of_rodrigues():
    a, b, product = factors_and_product("gibbs")
    law = (a + b + np.cross(a, b)) / (1 - np.sum(a * b, axis=1, keepdims=True))
    assert product == pytest.approx(law, rel=1e-9)


def test_cayley_klein_composes_as_its_unitary_matrix():
    def unitary(values):
        a, b = complex(*values[:2]), complex(*values[2:])
        return np.array([[a, b], [-b.conjugate(), a.conjugate()]])

    for a, b, product in zip(*factors_and_product("cayley_klein"), strict=True):
        law = unitary(b) @ unitary(a)  # Goldstein's matrices are passive, so the order reverses.
        assert unitary(product) == pytest.approx(law * np.sign(law[0, 0].real), abs=1e-12)


def test_cayley_klein_matches_goldsteins_formula_in_313_angles():
    phi, theta, psi = 0.3, 0.8, 0.5
    a = np.exp(0.5j * (psi + phi)) * math.cos(theta / 2)
    b = 1j * np.exp(0.5j * (psi - phi)) * math.sin(theta / 2)
    expected = [a.real, a.imag, b.real, b.imag]
    assert convert([phi, theta, psi], 313, "cayley_klein") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("values", "source", "target", "expected"),
    [
        (np.diag([-1, -1, 1]), "matrix", "axis_angle", [0, 0, 1, 180]),
        ([0, 0, 0, 1], "quaternion", "axis_angle", [1, 0, 0, 0]),
        ([0, 0, 1, 190], "axis_angle", "mrp", [0, 0, -0.9163]),
        ([0, 0, 1.0913], "mrp", "mrp", [0, 0, -0.9163]),
        ([0, 0, 60], "313", "quaternion", [0, 0, 0.5, 0.8660]),
        ([0, 0, 1, 40], "axis_angle", "313", [40, 0, 0]),
        ([0, 0, 90], "rpy", "matrix", [0, -1, 0, 1, 0, 0, 0, 0, 1]),
        ([0, 0, 90], "rpy", "dcm", [0, 1, 0, -1, 0, 0, 0, 0, 1]),
        ([0, 0, 90], "rotation_vector", "gibbs", [0, 0, 1]),
        ([0, 0, -3e307, -4e307], "quaternion", "quaternion", [0, 0, 0.6, 0.8]),
        ([0, 0, 1e300], "mrp", "quaternion", [0, 0, 0, 1]),
        ([1e300, 0, 0], "gibbs", "axis_angle", [1, 0, 0, 180]),
        ([0, 1e-320, 0, 30], "axis_angle", "rpy", [0, 30, 0]),
    ],
)
def test_known_answers(values, source, target, expected):
    assert convert(values, source, target, degrees=True) == pytest.approx(expected, abs=1e-4)


def test_a_half_turn_about_any_axis_survives_a_matrix():
    axes = np.random.default_rng(5).normal(size=(100, 3))
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    matrices = 2 * axes[:, :, None] * axes[:, None, :] - np.eye(3)
    back = convert(convert(matrices, "matrix", "axis_angle"), "axis_angle", "matrix")
    assert back == pytest.approx(matrices.reshape(-1, 9), abs=1e-12)


@pytest.mark.parametrize("decimals", [2, 3])
def test_a_rounded_matrix_snaps_to_the_nearest_rotation(decimals):
    rounded = random_rotations(200).as_matrix().round(decimals)
    u, _, vt = np.linalg.svd(rounded)
    assert convert(rounded, "matrix", "matrix") == pytest.approx((u @ vt).reshape(-1, 9), abs=1e-12)


@pytest.mark.parametrize("name", ALL)
def test_a_tiny_rotation_survives(name):
    back = convert(convert([1e-10, 0, 0], "rotation_vector", name), name, "rotation_vector")
    assert back == pytest.approx([1e-10, 0, 0], abs=1e-14)


@pytest.mark.parametrize(
    ("values", "source", "target", "message"),
    [
        (np.diag([1, 1, -1]), "matrix", "rpy", "reflection"),
        (np.zeros(9), "dcm", "rpy", "all zeros"),
        (2 * np.eye(3), "matrix", "rpy", "scales.*length 2, 2, 2"),
        (np.full(9, 1e300), "matrix", "rpy", "scales"),
        ([0, 0, math.pi], "rpy", "gibbs", "half turn.*mrp"),
        ([0, 0, 0, 0], "quaternion", "rpy", "non-zero quaternion"),
        ([0, 0, 0, 1], "axis_angle", "rpy", "non-zero axis"),
        ([1.7e308] * 3, "rotation_vector", "rpy", "finite length"),
        ([0, math.nan, 0], "rpy", "mrp", r"finite.*\(0.0, nan, 0.0\)"),
        ([1, 2, 3], "quaternion", "rpy", "expected 4 values.*got 3"),
        ([], "quaternion", "rpy", "expected 4 values.*got 0"),
        (np.zeros((4, 3)), "quaternion", "rpy", r"shape \(4, 3\)"),
        (["a", 0, 0], "rpy", "mrp", "real"),
        (np.array([1j, 0, 0]), "rpy", "mrp", "real"),
        ([0, 0, 0], "euler", "mrp", "'euler'.*rpy"),
        ([[0, 0, 0, 1], [0, 0, 0, 0]], "quaternion", "rpy", "^rotation 2 of 2.*non-zero"),
        ([[0, 0, 0, 1], [1, 0, 0, 0]], "quaternion", "gibbs", "^rotation 2 of 2.*mrp"),
    ],
)
def test_bad_input_is_refused_with_its_cause(values, source, target, message):
    with pytest.raises(ValueError, match=message):
        convert(values, source, target)


@pytest.mark.parametrize(
    ("values", "shape"),
    [
        (np.eye(3), (4,)),
        (np.eye(3).ravel(), (4,)),
        ([np.eye(3)], (1, 4)),
        (np.tile(np.eye(3).ravel(), 3), (3, 4)),
        (np.zeros((0, 9)), (0, 4)),
    ],
)
def test_one_rotation_stays_one_and_a_batch_stays_a_batch(values, shape):
    assert convert(values, "matrix", "quaternion").shape == shape


def test_a_continuous_series():
    series = [[0, 0, 170], [0, 0, -170], [0, 0, -100]]
    assert convert(series, "rpy", "ypr", True, True)[:, 0] == pytest.approx([170, 190, 260])
    with pytest.raises(ValueError, match=r"Euler.*mrp"):
        convert(series, "rpy", "mrp", continuous=True)


def test_a_transforms3d_that_clashes_with_numpy_is_explained(tmp_path):
    pytest.importorskip("orjson", reason="log needs the logs extra")
    (tmp_path / "transforms3d.py").write_text("import numpy\nnumpy.removed_long_ago\n")
    table = tmp_path / "log.csv"
    table.write_text("time,qx,qy,qz,qw\n0,0,0,0,1\n")
    arguments = ["log", str(table), "--mount-rpy-deg", "0,0,90"]  # A mount needs transforms3d.
    script = (
        f"import sys; sys.path.insert(0, {str(tmp_path)!r}); from rot_bridge.cli import main; "
        f"sys.exit(main({arguments!r}))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=60
    )
    line = run.stderr.splitlines()[-1]
    assert (run.returncode, run.stdout, "Traceback" in run.stderr) == (1, "", False)
    assert np.__version__ in line
    assert "pip install --upgrade" in line


@pytest.mark.parametrize("name", ["matrix", "dcm"])
def test_a_matrix_may_be_off_by_three_hundredths_and_no_more(name):
    def stretched(deviation):
        return np.diag([1, 1, math.sqrt(1 + deviation)])

    assert convert(stretched(0.029), name, "rpy") == pytest.approx([0, 0, 0])
    with pytest.raises(ValueError, match="scales"):
        convert(stretched(0.031), name, "rpy")


@pytest.mark.parametrize("target", [name for name in ALL if name != "gibbs"])
def test_q_and_minus_q_agree_at_a_half_turn(target):
    turns = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 3, -4, 0], [2, -3, 6, 0]])
    plain, negated = (convert(each, "quaternion", target) for each in (turns, -turns))
    assert negated == pytest.approx(plain, abs=1e-12)
