"""An Imu is checked against its own accelerometer and gyro, as the settings say to read it."""

from operator import attrgetter

import numpy as np
import pytest
from scipy.spatial.transform import Rotation, Slerp

from test.support.data import bag_messages, recording, rpy
from test.support.stream import Rig, heading_deg, headings_deg, rates_and_stddev

POSES = [(50, 10, 20), (-20, 55, 100)]
UP = {"enu_flu": (0, 0, 1), "ned_frd": (0, 0, -1), "optical": (0, -1, 0), "unity": (0, 1, 0)}
SETUPS = {
    "plain": {},
    "inverted": {"invert": True},
    "ned": {"input_frames": "ned_frd"},
    "optical": {"input_frames": "optical"},
    "left-handed": {"input_frames": "unity"},
    "mounted": {"mount_rpy_deg": (180, 0, 30), "zero": "both"},
    "reference": {"is_reference": True},
    "seen from another": {"is_pair": True},
}


class Imu:
    """A sensor at rest, which these settings read rightly unless a fault is put in."""

    def __init__(self, is_reference=False, is_pair=False, **settings):
        self.settings, self._is_reference, self._stamp_s = settings, is_reference, 100
        self.rig = Rig(settings) if is_reference else Rig({} if is_pair else None, **settings)
        self._up = np.multiply(UP[settings.get("input_frames", "enu_flu")], 9.81)

    @property
    def said(self):
        """A body that is put from pose to pose shows no turn on its gyro, which is no news."""
        return [each for each in self.rig.said if each.kind != "gyro"]

    @property
    def severity(self):
        return self.rig.severity

    def rest(self, pose, seconds=3.5, **faults):
        return self._send(Rotation.from_quat([rpy(*pose)] * round(seconds * 20)), **faults)

    def move(self, start, end, **faults):
        path = Slerp([0, 1], Rotation.from_quat([rpy(*start), rpy(*end)]))
        return self._send(path(np.linspace(0, 1, 60)), **faults)

    def _send(self, poses, orientation=tuple, acceleration=tuple, gyro=tuple, **fields):
        send = self.rig.send_reference if self._is_reference else self.rig.send
        fields["angular_velocity"] = tuple(gyro((poses[0].inv() * poses[1]).as_rotvec() * 20))
        for true in poses:
            self._stamp_s += 0.05
            sent = (true.inv() if self.settings.get("invert") else true).as_quat()
            fields["acceleration"] = tuple(acceleration(true.inv().apply(self._up)))
            self.records = send(orientation(sent), self._stamp_s, is_imu=True, **fields)
        return self.said

    def take_cure(self, choice=0):
        cure = (self.said[-1].cures or [{"invert": False}])[choice]
        settings = self.settings | cure
        if "input_representation" in cure:  # It is not live.
            self.__init__(self._is_reference, **settings)
        elif self._is_reference:
            self.rig.configure(reference=settings)
        else:
            self.rig.configure(**settings)
        self.rig.said.clear()


@pytest.fixture(params=SETUPS)
def imu(request):
    return Imu(**SETUPS[request.param])


def conjugate(q):
    return q * (-1, -1, -1, 1)


def w_first(q):
    return np.roll(q, 1)


def in_two_poses(imu, **faults):
    imu.rest(POSES[0], **faults)
    imu.move(*POSES, **faults)
    return imu.rest(POSES[1], **faults)


def test_a_sound_imu_draws_nothing(imu):
    assert in_two_poses(imu) == []


@pytest.mark.parametrize(("choice", "severity"), [(0, []), (1, ["NOTE"])])
def test_up_is_down_until_the_user_gives_the_axes(imu, choice, severity):
    assert imu.rest(POSES[0], 2.9, acceleration=np.negative) == []
    imu.rest(POSES[0], acceleration=np.negative)
    assert len(imu.rest(POSES[1], acceleration=np.negative)) == 1
    axes = imu.settings.get("input_frames")
    assert imu.severity == (None if axes == "ned_frd" else "DOUBT")
    if not axes:
        imu.take_cure(choice)
        imu.rest(POSES[1], 7, acceleration=np.negative)
        assert ([each.severity.name for each in imu.said], imu.severity) == (severity, None)


def test_a_doubt_ends_when_the_same_pose_turns_out_right(imu):
    imu.rest(POSES[0], orientation=lambda q: rpy(170, 5, 0))
    assert imu.severity == "DOUBT"
    imu.rest(POSES[0], 7)
    assert imu.severity is None


@pytest.mark.parametrize("is_moving", [False, True])
def test_an_orientation_that_is_not_filled_in_gives_no_number_until_one_comes(imu, is_moving):
    if is_moving:
        imu.move(*POSES, orientation=lambda q: rpy())
    else:
        imu.rest((50, 0, 45), 7, orientation=lambda q: rpy())
    assert (imu.severity, imu.records) == ("FAULT", [])
    imu.rest(POSES[0], 0.1)
    assert imu.severity is None


@pytest.mark.parametrize("fault", [conjugate, w_first])
def test_a_misreading_that_both_witnesses_confirm_is_refused_until_its_cure(imu, fault):
    imu.rest(POSES[0], 7, orientation=fault)
    assert (imu.severity, imu.said[-1].cures) == ("DOUBT", [])
    in_two_poses(imu, orientation=fault)
    assert (imu.severity, imu.records) == ("FAULT", [])
    imu.take_cure()
    assert (in_two_poses(imu, orientation=fault), imu.severity) == ([], None)


@pytest.mark.parametrize("gyro", [np.negative, np.zeros_like], ids=["against", "absent"])
def test_a_cure_that_only_the_accelerometer_backs_is_not_named(imu, gyro):
    in_two_poses(imu, orientation=conjugate, gyro=gyro)
    assert imu.severity == "DOUBT"
    assert not any(each.cures for each in imu.said if each.severity)


def test_a_gyro_that_disagrees_gives_no_rates_until_it_agrees_again():
    imu = Imu()
    imu.move(*POSES, gyro=np.negative)
    assert (imu.severity, rates_and_stddev(imu.records[0])[0]) == ("DOUBT", None)
    imu.move(*POSES[::-1])
    assert imu.severity is None
    assert rates_and_stddev(imu.records[0])[0]


def lagging(poses):
    return Rotation.concatenate([poses[:1]] * 10 + [poses[:-10]])


def converging(poses):
    error = np.outer(np.exp(-np.arange(len(poses)) / 100), (0.5, -0.4, 2))
    return Rotation.from_rotvec(error) * poses


def corrected_by_a_magnetometer(poses):
    drift = 0.03 * (np.arange(len(poses)) % 700) / 100
    return Rotation.from_rotvec(np.outer(drift, (0, 0, 1))) * poses


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("estimate", [None, lagging, converging, corrected_by_a_magnetometer])
def test_a_sound_filter_with_a_noisy_and_biased_gyro_draws_nothing(estimate, seed):
    """A minute at 100 Hz of swaying, fast for odd seeds, with two rests."""
    chance, time_s = np.random.default_rng(seed), np.arange(6001) / 100
    moving_s = np.cumsum((time_s % 30 > 8) / 100)
    hz = chance.uniform(0.05, 0.8 if seed % 2 else 0.2, 3)
    true = Rotation.from_euler("xyz", np.sin(2 * np.pi * np.outer(moving_s, hz)) * (0.5, 0.5, 2))
    gyro = (true[:-1].inv() * true[1:]).as_rotvec() * 100
    gyro += chance.normal(0, 0.03, gyro.shape) + chance.uniform(-0.03, 0.03, 3)
    sent, force = (estimate(true) if estimate else true).as_quat(), true.inv().apply((0, 0, 9.81))
    imu = Imu()
    for step, rate in enumerate(gyro.tolist()):
        witnesses = {"angular_velocity": rate, "acceleration": force[step].tolist()}
        imu.rig.send(sent[step], 100 + step / 100, is_imu=True, **witnesses)
    assert (imu.said, imu.rig.skipped) == ([], {})


def test_anything_else_is_given_in_degrees(imu):
    def turned(force):
        axis = np.cross(force, (1, 2, 3))
        return Rotation.from_rotvec(axis / np.linalg.norm(axis) * np.radians(45)).apply(force)

    imu.rest(POSES[0], acceleration=turned)
    (said,) = imu.rest(POSES[1], acceleration=turned)
    assert "45 degrees" in str(said)


def test_a_wrong_cure_does_not_silence_it():
    imu = Imu()
    imu.rest(POSES[0], acceleration=np.negative)
    imu.rig.configure(invert=True, mount_rpy_deg=(180, 0, 0))
    assert len(imu.rest(POSES[0], acceleration=np.negative)) == 2


@pytest.mark.parametrize("scale", [0, 0.85, 1.15, np.nan, np.inf])
def test_a_body_that_is_not_at_rest_is_not_judged(scale):
    assert Imu().rest(POSES[0], 10, acceleration=lambda force: -scale * force) == []


def test_nor_is_one_that_turns():
    imu = Imu()
    assert not any(imu.rest((0, 0, yaw), 1, acceleration=np.negative) for yaw in range(0, 90, 6))


@pytest.mark.parametrize(
    ("frame", "axes"),
    [(b"a_optical_frame", "enu_rdf"), (b"a_optical", "enu_rdf"), (b"a_ned", "ned_frd")],
)
def test_a_frames_name_gives_its_axes_and_so_its_heading_and_no_other_angle(frame, axes):
    found, plain = (Rig().record(rpy(10, 20, 30), frame_id=f, is_imu=True) for f in (frame, b"a"))
    assert (found.settings.output_frames, found.angles) == (axes, pytest.approx(plain.angles))
    heading = heading_deg(rpy(10, 20, 30), input_frames=axes)
    assert headings_deg([found])[0] == pytest.approx(heading)
    assert Rig().record(rpy(), frame_id=frame).settings.input_frames == "enu_flu", "it is no Imu"


@pytest.mark.parametrize("choice", [0, 1])
def test_a_ned_frame_with_a_mount_is_in_doubt_until_the_axes_are_given(choice):
    imu = Imu(mount_rpy_deg=(90, 0, 0))
    assert imu.rest(POSES[0], 1, frame_id=b"camera_optical_frame") == []
    imu.rest(POSES[0], 1, frame_id=b"imu_ned")
    assert imu.severity == "DOUBT"
    imu.take_cure(choice)
    assert (imu.rest(POSES[0], 1, frame_id=b"imu_ned"), imu.severity) == ([], None)


def play(rows, **settings):
    """Return the first warning, and after how many seconds it came; or None."""
    rig = Rig(**settings)
    for time_s, *values in rows:
        rig.send(values[:4], 1 + time_s - rows[0][0], acceleration=values[4:])
        if warnings := [each for each in rig.said if each.severity]:
            return warnings[0], time_s - rows[0][0]
    return None


def rows_of(name):
    return np.loadtxt(recording(f"gravity/{name}.csv"), delimiter=",", skiprows=1).tolist()


SOUND = """
    ardrone_hand auv_a spcup_flip plane_a plane_b xsens_hand tstick_06 rocket_1_ascent sail_b rov
    mpu_lin_b sim_barrel sim_car_0.6g sim_coast sim_converge sim_nograv_car sim_quad_dash sim_spiral
"""


@pytest.mark.parametrize("name", SOUND.split())
def test_a_sound_recording_is_silent_from_any_start(name):
    rows = rows_of(name)
    # Which messages are looked at repeats every five, and a spell every 75.
    for start in [*range(5), *range(5, 80, 9)]:
        assert play(rows[start:]) is None


@pytest.mark.parametrize(
    ("name", "topic"), [("jackal.bag", "/imu/data"), ("rov_db3", "/logic_tube/imu")]
)
def test_a_sound_bag_is_silent_from_any_start(name, topic):
    messages, xyz = list(bag_messages(name, topic)), attrgetter(*"xyz")
    for start in [*range(11), *range(11, len(messages), 97)]:
        imu = Imu()
        for time_ns, message in messages[start:]:
            imu.rig.send(
                attrgetter(*"xyzw")(message.orientation),
                time_ns / 1e9,
                angular_velocity=xyz(message.angular_velocity),
                acceleration=xyz(message.linear_acceleration),
                is_imu=True,
            )
        assert [each for each in imu.said if each.severity] == []


@pytest.mark.parametrize(
    ("name", "text", "by_s", "cure"),
    [
        ("vn_car_b", "input_frames:=ned_frd", 3.5, {"input_frames": "ned_frd"}),
        ("px4", "input_frames:=ned_frd", 3.5, {"input_frames": "ned_frd"}),
        ("rocket_1", "degrees", 3.5, None),
        ("ximu", "accelerometer", 16, {"invert": True}),
    ],
)
def test_a_faulty_recording(name, text, by_s, cure):
    warning, time_s = play(rows_of(name))
    assert (warning.severity.name, text in str(warning)) == ("DOUBT", True)
    assert time_s < by_s
    assert cure is None or play(rows_of(name), **cure) is None
