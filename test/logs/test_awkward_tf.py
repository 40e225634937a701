"""Small made-up bags whose TF, or whose stamps, are awkward."""

import re

import numpy as np
import pytest

from test.logs.test_bag_files import SAMPLES
from test.support.command import log
from test.support.data import recording


def base_link(name, *flags):
    return log(SAMPLES / f"{name}.mcap", "--tf-frame", "base_link", "--degrees", *flags)


def test_a_static_edge_that_comes_first_is_not_the_root():
    assert base_link("root_static").angles[:, 2] == pytest.approx(range(121, 141))
    times = np.array(base_link("root_simtime").times, dtype=float)
    assert times == pytest.approx(np.arange(301, 321) / 10)


def test_every_row_is_in_the_root_that_the_bag_ends_with():
    run = base_link("root_late_map")
    assert run.angles[:, 2] == pytest.approx(range(175, 191))
    assert "16 samples, 4 skipped" in run.err


def test_an_edge_whose_stamps_freeze_is_named_with_a_cure_that_works():
    run = base_link("edge_frozen", "--reference-frame", "map")
    assert len(run.rows) == 3
    cure = re.search(r"warning: .*map -> odom.*(--\S+ odom)", run.err)[1]
    assert "skipped 97, not covered" in run.err
    assert len(base_link("edge_frozen", *cure.split()).rows) == 100


def test_transforms_out_of_order_give_the_rows_that_the_edge_gives_as_published():
    published = log(SAMPLES / "tf_out_of_order.mcap", "--child-frame", "base_link", "--degrees")
    assert base_link("tf_out_of_order").rows == published.rows
    assert len(published.rows) == 10


def test_a_nanosec_that_overflows_loses_no_turn_and_blames_no_loop():
    run = log(SAMPLES / "uros_nanosec.mcap", "--degrees")
    assert run.angles[-1, 2] == pytest.approx(720)
    assert re.search("nanosec .* overflows.*--stamp receive", run.err)
    assert "loop" not in run.err


def test_nav2_needs_no_reference_frame():
    frame = [recording("nav2.mcap"), "--tf-frame", "base_link"]
    assert log(*frame).rows == log(*frame, "--reference-frame", "map").rows


def test_the_summary_gives_each_cause_of_skipping():
    summary = log(recording("nav2.mcap"), "--tf-frame", "base_link").err
    assert re.search(r"\n  \d\d: \S+ -> \S+ .*--max-gap-s", summary)
    assert re.search(r"\n  \d+: \S+ -> \S+ ends", summary)
