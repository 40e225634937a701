"""What the library costs against SciPy, on many rotations and on one."""

from collections.abc import Callable
from statistics import geometric_mean
from time import process_time
from timeit import timeit

import numpy as np
from scipy.spatial.transform import Rotation  # type: ignore[import-untyped]

from benchmark.report import Figure, Figures, time_ratio
from rot_bridge import compose, convert, invert, rotate_vectors
from rot_bridge.rotation.maths import Array

_MANY = 200_000
_ROUNDS = 11
_CALLS_ON_ONE = 300

Rivals = dict[str, tuple[Callable[[], object], Callable[[], object]]]
"""For each job, our way and SciPy's, both from plain arrays to a plain array."""


def _conversions(q: Array) -> Rivals:
    rpy, matrix = Rotation.from_quat(q).as_euler("xyz"), Rotation.from_quat(q).as_matrix()
    return {
        "quaternion to rpy": (
            lambda: convert(q, "quaternion", "rpy"),
            lambda: Rotation.from_quat(q).as_euler("xyz"),
        ),
        "rpy to quaternion": (
            lambda: convert(rpy, "rpy", "quaternion"),
            lambda: Rotation.from_euler("xyz", rpy).as_quat(),
        ),
        "quaternion to matrix": (
            lambda: convert(q, "quaternion", "matrix"),
            lambda: Rotation.from_quat(q).as_matrix(),
        ),
        "matrix to quaternion": (
            lambda: convert(matrix, "matrix", "quaternion"),
            lambda: Rotation.from_matrix(matrix).as_quat(),
        ),
        "quaternion to rotation vector": (
            lambda: convert(q, "quaternion", "rotation_vector"),
            lambda: Rotation.from_quat(q).as_rotvec(),
        ),
    }


def _operations(p: Array, q: Array, vectors: Array) -> Rivals:
    return {
        "`compose`": (
            lambda: compose(p, q),
            lambda: (Rotation.from_quat(p) * Rotation.from_quat(q)).as_quat(),
        ),
        "`invert`": (lambda: invert(q), lambda: Rotation.from_quat(q).inv().as_quat()),
        "`rotate_vectors`": (
            lambda: rotate_vectors(q, vectors),
            lambda: Rotation.from_quat(q).apply(vectors),
        ),
    }


def _race(rivals: Rivals, calls: int) -> list[Figure]:
    """The two take turns, so that the host's other load falls on both."""
    figures = []
    for name, pair in rivals.items():
        rounds = [[timeit(each, number=calls) / calls for each in pair] for _ in range(_ROUNDS)]
        ours, theirs = zip(*rounds, strict=True)
        figures.append(time_ratio(f"... {name}", ours, theirs))
    return figures


def arrays() -> Figures:
    """Five conversions and three operations, on random rotations."""
    random = np.random.default_rng(0)
    p, q = (Rotation.from_quat(random.normal(size=(_MANY, 4))).as_quat() for _ in range(2))
    vectors = random.normal(size=(_MANY, 3))

    many = _race(_conversions(q), 1)
    mean = geometric_mean(figure.value for figure in many)
    yield Figure(f"{_MANY:,} rotations / SciPy", mean, "geometric mean of the next five", 0.6)
    yield from many
    yield from _race(_operations(p, q, vectors), 1)

    one = _race(_conversions(q[0]) | _operations(p[0], q[0], vectors[0]), _CALLS_ON_ONE)
    worst = max(figure.value for figure in one)
    yield Figure("one rotation / SciPy", worst, "the worst of the next eight", 4)
    yield from one


def series() -> Figures:
    """A vehicle that sways and turns at 200 Hz, and a rocket that spins within the band."""
    for name, pitch_deg, sway_deg in (("calm", 0, 30), ("at a pole", 87.5, 2)):
        for count in (100, 10_000, 400_000, 1_000_000):
            s = np.arange(count) / 200
            rpy = sway_deg * np.sin(s), pitch_deg + sway_deg * np.sin(0.7 * s), 90 * s
            q = Rotation.from_euler("xyz", np.column_stack(rpy), degrees=True).as_quat()
            is_slow = pitch_deg and count > 10_000
            ours, theirs = _series_times(q, max(1, 10_000 // count), 1 if is_slow else _ROUNDS)
            at_most = 0.6 if (name, count) == ("calm", 400_000) else None
            title = f"a series of {count:,}, {name} / SciPy and `numpy.unwrap`"
            yield time_ratio(title, ours, theirs, at_most)


def _series_times(q: Array, calls: int, rounds: int) -> list[tuple[float, ...]]:
    pair = (
        lambda: convert(q, "quaternion", "rpy", continuous=True),
        lambda: np.unwrap(Rotation.from_quat(q).as_euler("xyz"), axis=0),
    )
    times_s = [
        [timeit(each, timer=process_time, number=calls) / calls for each in pair]
        for _ in range(rounds)
    ]
    return list(zip(*times_s, strict=True))
