"""Each cure that a message names is applied as it is spelt, and cures that input and no other."""

import ast
import re
import shlex
from itertools import count, takewhile

import numpy as np
import pytest
from rclpy.serialization import serialize_message

from rot_bridge.settings.node import PARAMETERS
from test.ros.test_echo import echo
from test.support.broadcaster import OWN_TF
from test.support.command import log
from test.support.data import ROOT
from test.support.faults import FAULTS, STEP_S, at_rest
from test.support.messages import type_name
from test.support.robot import xyz

SOUND = 10, 20, 30


class FrontEnd:
    """Reads a faulty input beside a sound one. ``run`` returns the text, and the angles of each."""

    def __init__(self, robot, fault, folder):
        self.robot, self.fault, self.folder = robot, fault, folder
        self.topic = "tf" if fault.frame else "faulty"

    def given(self):
        return [
            w for name, value in self.fault.given for w in ("--override", f"faulty.{name}={value}")
        ]

    def inputs(self):
        return ["--tf-frame" if self.fault.frame else "--topic", "faulty", "--topic", "sound"]

    def cure_in(self, words):
        """Flags and their values, up to the first word that is neither."""
        cure = []
        while words[0].startswith("--"):
            cure, words = [*cure, *words[:2]], words[2:]
        return cure

    def play(self, has_ended):
        """Publish both inputs from their start, until ``has_ended`` holds after the last step."""
        node, fault, steps = self.robot.node, self.fault, count()
        faulty = node.create_publisher(type(fault.message(0)), self.topic, 1000)
        sound = node.create_publisher(type(at_rest(0)), "sound", 1000)
        self.robot.wait(sound.get_subscription_count)
        self.robot.wait(lambda: faulty.get_subscription_count() or has_ended())
        self.step = 0

        def publish():
            self.step = next(steps)
            faulty.publish(fault.message(self.step))
            sound.publish(at_rest(self.step, SOUND))

        timer = node.create_timer(0.02, publish)
        self.robot.wait(has_ended)
        node.destroy_timer(timer)
        for each in (faulty, sound):
            node.destroy_publisher(each)

    def has_settled(self):
        """Two more seconds bring the diagnosis of the last step."""
        return getattr(self, "step", 0) > self.fault.steps + 100


class Node(FrontEnd):
    def given(self):
        return [f"overrides.faulty.{name}:={value}" for name, value in self.fault.given]

    def cure_in(self, words):
        return list(takewhile(lambda word: ":=" in word, words))

    def run(self, words, until=None):
        robot, self.step = self.robot, 0
        inputs = (
            {"topics": "sound", "tf_frames": "faulty"}
            if self.fault.frame
            else {"topics": "faulty,sound"}
        )
        bridge = robot.start_bridge(*OWN_TF, *(w for each in words for w in ("-p", each)), **inputs)
        outputs = [robot.listen(f"{name}_euler") for name in ("faulty", "sound")]
        self.play(
            lambda: re.search(until, bridge.log) if until else self.has_settled() and all(outputs)
        )
        bridge.stop()
        return bridge.log, [each and xyz(each[-1].vector) for each in outputs]


class Echo(FrontEnd):
    def run(self, words, until=None):
        process, self.step = self.robot.run(echo(self.robot, *self.inputs(), *words)), 0

        def angles():
            lines = (
                re.findall(
                    rf"^{name}.*?  \S+ +(\S+)  \S+ +(\S+)  \S+ +(\S+)  heading", process.log, re.M
                )
                for name in ("faulty", "sound")
            )
            return [each and list(map(float, each[-1])) for each in lines]

        self.play(
            lambda: re.search(until, process.log) if until else self.has_settled() and all(angles())
        )
        process.stop()
        return process.log, angles()


class Log(FrontEnd):
    def run(self, words, until=None):
        bags = pytest.importorskip("test.support.bags")
        path, fault = self.folder / f"bag_{bool(until)}", self.fault
        steps = range(fault.steps)
        messages = [
            (
                1000 + step * STEP_S,
                f"/{topic}",
                (type_name(type(message)), serialize_message(message)),
            )
            for step in steps
            for topic, message in (
                (self.topic, fault.message(step)),
                ("sound", at_rest(step, SOUND)),
            )
        ]
        run = log(bags.write(path, messages), "--degrees", *self.inputs(), *words)
        if run.status:
            return run.err, []
        last = {row[1]: list(map(float, row[2:5])) for row in run.rows}
        return run.err, [last["faulty"], last["sound"]]


@pytest.mark.parametrize("kind", [Node, Echo, Log])
@pytest.mark.parametrize("name", FAULTS)
def test_a_cure(robot, tmp_path, kind, name):
    fault = FAULTS[name]
    front_end = kind(robot, fault, tmp_path)
    advice = rf"{fault.says}.*?{fault.before_cure}(.*)\n"
    text, _ = front_end.run(front_end.given(), until=advice)
    assert re.search(advice, text), text
    rest = re.search(advice, text)[1].partition("; ")[0]
    cure = front_end.cure_in([*shlex.split(rest), "."])
    assert cure, text

    text, (faulty, sound) = front_end.run(
        [*([] if fault.replaces_given else front_end.given()), *cure]
    )
    assert not re.search(fault.says, text), text
    assert np.cos(np.radians(np.subtract(faulty, fault.angles))) == pytest.approx([1] * 3)
    if "--sequence" not in cure:  # A table has one for all its streams.
        assert sound == pytest.approx(SOUND, abs=1e-3)


def test_no_cure_lacks_a_test():
    """The source names these settings in cures. A new one needs a new fault."""
    named = set()
    for path in (ROOT / "rot_bridge").rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text())):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("cure", "Cure"):
                keys = (key for each in call.args for key in getattr(each, "keys", ()))
                named |= {getattr(each, "value", None) for each in keys}
                named |= {each.arg for each in call.keywords}
    here = "continuity field field_order input_degrees input_frames input_representation invert"
    here += (
        " only_frame rate_window_s reference_frame sequence stamp stamp_unit unflip_after_s zero"
    )
    elsewhere = {
        "output_frames": "test_right_by_default",
        "tf_frames": "test_echo",
    }
    assert named & PARAMETERS.keys() == {*here.split(), *elsewhere}
