"""Paths through a TF tree, against tf2 itself."""

import itertools
import math
import re

import pytest

from rot_bridge import convert
from rot_bridge.messages.sample import Sample
from rot_bridge.messages.skips import Skip, Skipped
from rot_bridge.tf.history import MOST_SAMPLES, GoingBack, History
from rot_bridge.tf.tree import MOST_FRAMES
from test.support.data import rpy
from test.support.oracle import Rotation, between
from test.support.tf import Follower, ask_tf2, given, moving, random_messages, static


def angles(sample):
    return pytest.approx(convert(sample.values, "quaternion", "rpy", degrees=True), abs=1e-9)


def times(samples):
    return [each.stamp_ns / 1e9 for each in samples]


@pytest.mark.parametrize("reparent", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_random_trees_agree_with_tf2(seed, reparent):
    messages, questions, ours = random_messages(seed, reparent=reparent), [], []
    for frame, reference in itertools.permutations([f"f{n}" for n in range(8)], 2):
        follower = Follower(frame, reference_frame=reference)
        samples = given(follower.feed(messages))
        assert samples
        questions += [(reference, frame, each.stamp_ns or 10**10 + 100) for each in samples]
        ours += [each.values for each in samples]
    theirs = ask_tf2(messages, questions)
    assert None not in theirs
    assert between(Rotation.from_quat(ours), Rotation.from_quat(theirs)).max() < 1e-9


def test_a_sample_for_each_stamp_of_any_edge_once_all_cover_it():
    follower = Follower("base", reference_frame="map")
    assert follower.feed([moving("odom", "base", t, 0, 0, 10 * t) for t in (1, 1.2, 1.4, 2)]) == []
    miss, *samples = follower.feed(
        [moving("map", "odom", t, 0, 0, 100 * t - 100) for t in (1.1, 1.5)]
    )
    assert re.search("map -> odom.* 0.100 s", str(miss.advice))
    assert times(samples) == [1.1, 1.2, 1.4, 1.5]
    assert angles(samples[2]) == (0, 0, 54)
    assert (samples[0].frame_id, samples[0].child_frame_id) == (b"map", b"base")


def test_a_gap_is_not_bridged_unless_allowed():
    messages = [moving("a", "b", t) for t in (1, 3)] + [moving("b", "c", t) for t in (1, 2, 3)]
    assert Follower("c", reference_frame="a").feed(messages)[1].reason is Skip.NOT_COVERED
    assert times(Follower("c", reference_frame="a", max_gap_s=2).feed(messages)) == [1, 2, 3]


def test_a_static_path_gives_one_sample_a_second_and_the_last_value_wins():
    follower = Follower("b", reference_frame="a")
    assert len(follower.feed([static("a", "b", 0, 0, 5), static("a", "b", 0, 0, 9)])) == 1
    samples = [each for n in range(1, 11) for each in follower.path.poll(100 + n * 0.3)]
    assert [angles(each) for each in samples] == [(0, 0, 9)] * 3


def test_the_root_is_said_once_the_tree_has_settled_and_when_it_changes():
    follower = Follower("base")
    assert follower.feed([static("foot", "base"), moving("odom", "foot", 1)]) == []
    assert re.search("2 s.*reference_frame", follower.silence)
    samples = follower.settle() + follower.feed(
        [moving("map", "odom", 2), moving("odom", "foot", 2)]
    )
    assert [(each.frame_id, each.stamp_ns) for each in samples] == [(b"odom", 1e9), (b"map", 2e9)]
    assert follower.roots == ["odom", "map"]


@pytest.mark.parametrize("length_s", [3, 30])
def test_a_looping_bag_gives_the_same_again_and_static_edges_survive(length_s):
    follower = Follower("imu", reference_frame="map")
    follower.feed([static("base", "imu", 0, 0, 5)])
    edges = [("map", "odom"), ("odom", "base")]
    loop = [moving(*edge, 1 + n / 2, 0, 0, n) for n in range(2 * length_s) for edge in edges]
    first = follower.feed(loop)
    assert len(first) == 2 * length_s
    assert follower.feed(loop) == first


def test_a_zero_stamp_gets_the_time_of_receipt():
    assert Follower("b", reference_frame="a").feed([moving("a", "b", 0)])[0].stamp_ns == 77


@pytest.mark.parametrize(
    ("messages", "cause"),
    [
        ([], "'base'.*transform"),
        ([static("map", "base_link")], r"'base'.*'base_link'"),
        ([static("maps", "base")], r"'map'.*'maps'"),
        ([static("odom", "base"), static("earth", "map")], "odom.*earth"),
        ([static("a", "base"), static("b", "a"), static("base", "b")], "base -> b -> a -> base"),
        (
            [moving("map", "a", 1), moving("a", "base", 500)],
            "map -> a.* 499.0 s behind.* a -> base",
        ),
    ],
)
def test_each_silence_has_its_own_explanation(messages, cause):
    follower = Follower("base", reference_frame="map")
    assert given(follower.feed(messages)) == []
    assert re.search(cause, follower.silence)


def test_an_edge_that_stops_and_a_root_are_named():
    follower = Follower("base", reference_frame="map")
    follower.feed([moving("map", "odom", 1), moving("odom", "base", 1), moving("map", "odom", 1)])
    assert re.search("stamps.*map -> odom", follower.silence)
    follower.now_s += 3
    assert follower.feed([moving("odom", "base", 4)]) == []
    assert re.search("^nothing.*map -> odom", follower.silence)
    root = Follower("map")
    root.feed([moving("map", "odom", 1)])
    assert re.search("map.*root", root.silence)


def test_what_tf2_refuses_is_counted():
    follower = Follower("b", reference_frame="a")
    bad = [("", "b", rpy()), ("a", "", rpy()), ("b", "b", rpy())]
    bad += [("a", "b", (math.nan, 0, 0, 1)), ("a", "b", (0, 0, 0, 0))]
    assert follower.feed([(False, [(1, *each) for each in bad])]) == []
    assert sorted(follower.tree.refused.values()) == [2, 3]


@pytest.mark.parametrize("is_static", [False, True])
def test_ever_new_frame_names_are_bounded_and_spare_the_path(is_static):
    follower = Follower("b", reference_frame="a")
    follower.feed([moving("a", "b", 1)])
    follower.feed([(is_static, [(1, "a", f"tag{n}", rpy()) for n in range(3 * MOST_FRAMES)])])
    assert len(follower.tree) == MOST_FRAMES
    assert follower.tree.refused.total() == 2 * MOST_FRAMES + 1
    assert times(follower.feed([moving("a", "b", 2)])) == [2]


@pytest.mark.parametrize(("period_ns", "kept"), [(10**8, 103), (1000, MOST_SAMPLES)])
def test_a_history_is_bounded_in_time_and_in_count(period_ns, kept):
    history = History("it")
    for n in range(12_000):
        history.add(n * period_ns, rpy(), 0)
    assert len(history.poses) == kept


def test_a_history_sorts_disorder_and_never_extrapolates():
    history = History("it")
    for stamp, yaw in [(10, 0), (30, 170), (20, 9), (30, 170), (20, 150), (40, -170)]:
        history.add(stamp, rpy(yaw=yaw), 0)
    assert [pose.stamp_ns for pose in history.poses] == [10, 20, 30, 40]
    for stamp in (9, 41):
        assert history.at(stamp, 100, GoingBack()).reason is Skip.NOT_COVERED
    assert angles(Sample(history.at(25, 100, GoingBack()))) == (0, 0, 160)
    assert angles(Sample(history.at(39, 100, GoingBack()))) == (0, 0, -172)


@pytest.mark.parametrize("is_static", [False, True])
def test_a_norm_that_tf2_refuses_is_used_and_pointed_out(is_static):
    follower = Follower("b", reference_frame="a")
    follower.feed([(is_static, [(1, "a", "other", (0, 0, 0, 2))])])
    (sample,) = follower.feed([(is_static, [(1, "a", "b", (0, 0, 1, 1))])])
    assert angles(sample) == (0, 0, 90)
    (note,) = follower.said
    assert re.search("a -> b.* 1.41", note)


def test_samples_from_before_there_was_a_route_are_counted():
    follower = Follower("base", reference_frame="map")
    follower.feed([moving("odom", "base", 1 + n / 100) for n in range(250)])
    arrivals = follower.feed([moving("map", "odom", 3.49)])
    assert times(given(arrivals)) == [3.49]
    assert sum(each.samples for each in arrivals if isinstance(each, Skipped)) == 249
