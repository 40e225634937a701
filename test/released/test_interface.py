"""The released interface, as far as it shows without ROS. The rest is in ros/test_released.py."""

import inspect
import re
from operator import attrgetter

import pytest

import rot_bridge
from rot_bridge.cli import main
from rot_bridge.settings.node import LAUNCH_ARGUMENTS, PARAMETERS, VIEWER
from test.released import RELEASES, pinned, v0_3_0
from test.support.command import log
from test.support.data import ROOT, rpy


@pytest.mark.parametrize(("name", "released"), pinned("SIGNATURES"))
def test_signatures_only_gain_optional_keywords(name, released):
    parameters = inspect.signature(attrgetter(name)(rot_bridge)).parameters.values()
    old = [p for p in parameters if re.search(rf"[( ]{p.name}[=,)]", released)]
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in old])
    assert str(bare) == released
    assert all(
        p.kind is p.KEYWORD_ONLY and p.default is not p.empty for p in parameters if p not in old
    )


def test_the_tracker_takes_its_keywords_and_no_others():
    tracker = rot_bridge.EulerTracker(sequence="ypr", degrees=True, mount_rpy_deg=[10, 0, 0])
    assert tracker.sequence == "rzyx"
    assert tracker.update(quaternion_xyzw=rpy(10, 20, 30)) == pytest.approx((30, 20, 0))
    with pytest.raises(TypeError, match="max_rate_hz"):
        rot_bridge.EulerTracker(max_rate_hz=5)


@pytest.mark.parametrize(("command", "flags"), pinned("FLAGS"))
def test_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags.split()) <= set(re.findall(r"-[-a-z]+", capsys.readouterr().out))


@pytest.mark.parametrize(
    "flags",
    [
        "--columns b c d e --time-column a --time-unit ms",
        "--time-unit ms --time-column 1 --mount-rpy-deg 0 0 0 --columns 2 3 4 5",
        "--columns b c d e --time-column a --time-unit ms --mount-rpy-deg 0 0 0",
    ],
)
def test_flags_stand_before_or_after_the_path(tmp_path, flags):
    path = tmp_path / "log.csv"
    path.write_text("a,b,c,d,e\n1500,0,0,1,1\n")
    for arguments in ([*flags.split(), path], [path, *flags.split()]):
        assert log("--degrees", *arguments).out == (
            "time_s,sxyz_roll_x_deg,sxyz_pitch_y_deg,sxyz_yaw_z_deg\n1.500,0.0,0.0,90.0\n"
        )


@pytest.mark.parametrize(("name", "default"), pinned("PARAMETERS"))
def test_parameters_keep_their_defaults_and_choices(name, default):
    definition = PARAMETERS[name]
    assert definition.default == (tuple(default) if isinstance(default, list) else default)
    choices = [choice for each in RELEASES for choice in each.CHOICES.get(name, [])]
    assert [definition.parse(choice) for choice in choices] == choices


@pytest.mark.parametrize(("file", "released"), pinned("DEFINITIONS"))
def test_messages_and_services_keep_their_fields(file, released):
    text = (ROOT / "rot_bridge_msgs" / file).read_text()
    assert re.sub(r"#.*", "", text).split() == released.split()


@pytest.mark.parametrize("release", RELEASES)
def test_launch_arguments(release):
    assert set(release.LAUNCH_ARGUMENTS["bridge"]) <= set(LAUNCH_ARGUMENTS)


def test_viewers():
    assert list(map(VIEWER.parse, v0_3_0.VIEWERS)) == v0_3_0.VIEWERS
