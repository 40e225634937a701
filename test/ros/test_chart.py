"""The plugin's chart, judged by its pixels."""

from math import radians, sin

import numpy as np
import pytest

from test.support.qt import application, brightness

# isort: split
from rot_bridge.plots import CURVES
from rot_bridge.rotation.sequence import SEQUENCES
from rot_bridge.viewers.panel.chart import Chart
from rot_bridge.viewers.panel.strip import PenTrace, Scale, Strip, curve_pen
from rot_bridge.viewers.panel.trace import Point, Trace

INK = 215  # The grid is paler.


@pytest.fixture
def chart():
    application()
    chart = Chart()
    chart.resize(500, 400)
    chart.show()
    yield chart
    chart.close()


def add(curve, time_s, angle, is_principal=True, near_lock=False):
    point = Point(round((1 + time_s) * 1e9), time_s, (angle,) * 3, is_principal, near_lock)
    curve.trace.add(point, 0.0)


def show(chart, curve, span_s=10.0):
    chart.show_curves([curve], curve.trace.time_s, SEQUENCES["sxyz"], True, span_s)


@pytest.mark.parametrize("style", [CURVES[0], CURVES[8], CURVES[16]], ids=lambda style: style["ls"])
@pytest.mark.parametrize(("rate_hz", "span_s"), [(50, 60.0), (1000, 10.0), (1000, 60.0)])
def test_no_spike_of_one_sample_vanishes(chart, style, rate_hz, span_s):
    curve = PenTrace(Trace(), curve_pen(style))
    spikes = {round((1 + n * 1.13) * rate_hz) + n: radians(2) * (-1) ** n for n in range(7)}
    for n in range(9 * rate_hz):
        add(curve, n / rate_hz, spikes.get(n, 0.0))
        if n % (rate_hz // 5) == 0:
            show(chart, curve, span_s)
    show(chart, curve, span_s)
    for panel in chart.panels:
        picture, scale = brightness(panel.grab()), panel.strip.scale
        for n, angle in spikes.items():
            x = round(scale.x(span_s - curve.trace.time_s + n / rate_hz))
            near_tip, beyond = (round(scale.y(share * angle)) for share in (0.9, 1.15))
            assert picture[near_tip, x - 3 : x + 3].min() < INK
            assert picture[beyond, x - 3 : x + 3].min() > INK


@pytest.mark.parametrize("pixel_ratio", [1.0, 1.5, 2.0])
def test_painting_piece_by_piece_gives_the_picture_of_painting_at_once(pixel_ratio):
    application()
    fast, late, slow = curves = [PenTrace(Trace(), curve_pen(CURVES[n])) for n in (0, 9, 2)]
    scale = Scale(301, 101, pixel_ratio, 10.0, -1.5, 5.0)
    strip = Strip(0, curves, scale)
    for n in range(3000):
        time_s = n / 200
        if time_s < 12:
            add(fast, time_s, 4 + sin(time_s) / 2, is_principal=False, near_lock=7 < time_s < 8)
        else:
            add(fast, time_s, sin(time_s))
        if time_s >= 1:
            add(late, time_s - 1, 2 + sin(3 * time_s))
        if n % 150 == 0:
            add(slow, time_s, sin(n))
        if n % 10 == 9:
            strip.advance(time_s)
    at_once = Strip(0, curves, scale)
    at_once.advance(time_s)
    expected = brightness(at_once.paper)
    assert (expected < INK).sum() > 1500 * pixel_ratio**2
    assert np.abs(brightness(strip.paper) - expected).max() < 40
    assert not strip.advance(time_s), "a picture that stands still is not painted again"


def test_a_frozen_picture_can_be_resized_when_its_data_has_long_gone(chart):
    curve = PenTrace(Trace(), curve_pen(CURVES[0]))
    for n in range(100):
        add(curve, n / 10, sin(n / 10))
    show(chart, curve)
    chart.freeze()
    for n in range(6000):
        add(curve, 10 + n / 50, 0.0)
    chart.resize(600, 300)
    picture = brightness(chart.panels[0].grab())
    assert chart.panels[0].strip.scale.width_px == picture.shape[1] == 480
    assert (picture < INK).any(axis=0).mean() > 0.95
