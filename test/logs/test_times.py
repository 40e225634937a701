"""Time as people write it."""

import re
from decimal import Decimal

import pytest

from test.logs.tables import (
    A_CELLS,
    B_CELLS,
    SAMPLES,
    SHANK,
    TENTHS,
    A,
    elapsed,
    suggestions,
    table,
)
from test.support.command import log


@pytest.fixture
def timed(tmp_path):
    def timed(times, *flags, name="time"):
        cells = [f'"{time}"' for time in times]
        (tmp_path / "a.csv").write_text(table(f"{name},qx,qy,qz,qw", cells, A_CELLS[: len(cells)]))
        return log(tmp_path / "a.csv", "--degrees", *flags)

    return timed


@pytest.mark.parametrize(
    ("name", "flags", "first", "span"),
    [
        ("iso.csv", "", 1709647629, 0.4),
        ("hms.csv", "", 50829, 0.4),
        ("dot_ticks.csv", "--time-column SampleTimeFine --time-unit 0.0001", 50, 0.0667),
        ("dot_ticks.csv", "--time-column SampleTimeFine --time-unit 1/7500", 500000 / 7500, 0.0889),
        ("dot_ticks.csv", "--rate-hz 60", 0, 0.0667),
        ("excel_days.csv", "--time-unit days", 45356.5 * 86400, 4),
        ("slow.csv", "--time-unit s", 0, 40),
        ("slow.csv", "--time-unit min", 0, 2400),
        ("slow.csv", "--rate-hz 2", 0, 2),
        ("ngimu_quaternion.csv", "--invert", 0, 0.08),
        ("plotjuggler_two_topics.csv", "", 1709647628.99, 0.4),
    ],
)
def test_samples(name, flags, first, span):
    run = log(SAMPLES / name, "--degrees", *flags.split())
    assert (run.angles, float(run.times[0])) == (A, pytest.approx(first, abs=1e-6))
    assert elapsed(run)[-1] == pytest.approx(span, rel=1e-3)


@pytest.mark.parametrize(
    ("written", "seconds"),
    [
        ("2024-03-05T14:07:09.123456789Z", "1709647629.123456789"),
        ("2024-03-05 15:37:09,5+01:30", "1709647629.5"),
        ("2024/03/05 09:07:09-0500", "1709647629"),
        ("5 Mar 2024 14:07:09.000", "1709647629"),
        ("15.03.2024 14:07:09", "1710511629"),
        ("3/15/2024 2:07:09 PM", "1710511629"),
        ("12:00:01 AM", "1"),
        ("0:00:01:250", "1.25"),
        ("07:09.1", "429.1"),
        ("2021/7/19 08:30:05 100", "1626683405.1"),
        ("1970-01-01T00:00:01.25+01:00", "-3598.75"),
    ],
)
def test_dates_and_times_of_day(timed, written, seconds):
    assert Decimal(timed([written]).times[0]) == Decimal(seconds)


def test_midnight_is_counted_past_even_with_a_late_row(timed):
    run = timed(["23:59:59.8", "00:00:00.0", "23:59:59.9", "00:00:00.1", "00:00:00.2"])
    assert run.times == ["86399.8", "86400.0", "86399.9", "86400.1", "86400.2"]
    assert run.angles == A


def test_a_day_and_month_that_could_swap_are_refused(timed):
    dates = [f"05/03/2024 14:07:0{second}" for second in range(5)]
    assert "'05/03/2024 14:07:04'" in timed(dates).refusal
    assert "--rate-hz" in timed(dates).refusal
    assert elapsed(timed(dates, "--rate-hz", 10)) == TENTHS


@pytest.mark.parametrize(
    ("name", "second"), [("Time (h)", 3600), ("time_days", 86400), ("time of day", 1)]
)
def test_a_long_unit_by_name(timed, name, second):
    assert elapsed(timed(range(2), name=name)) == [0, second]


@pytest.mark.parametrize("flag", ["--time-unit", "--rate-hz"])
@pytest.mark.parametrize("value", ["0", "-1", "nan", "inf", "fast", "1/0", "1e999", ""])
def test_a_bad_unit_or_rate_is_named(timed, flag, value):
    refusal = timed(range(5), flag, value).refusal
    assert flag in refusal
    assert f"got {value!r}" in refusal


def test_a_rate_and_a_time_column_exclude_each_other(timed):
    assert "--rate-hz" in timed(range(5), "--rate-hz", 1, "--time-column", 1).refusal


@pytest.mark.parametrize(
    ("name", "flags", "guess"),
    [
        ("slow.csv", "", ["ms"]),
        ("excel_days.csv", "", []),
        ("slow.csv", "--time-unit s", []),
        ("iso.csv", "", []),
    ],
)
def test_only_a_guessed_unit_is_remarked_on_in_the_plot(tmp_path, figures, name, flags, guess):
    assert log(SAMPLES / name, "--plot", tmp_path / "plot.svg", *flags.split()).status == 0
    assert re.findall(r";.* (\w+)$", figures[-1].axes[2].get_xlabel()) == guess


def test_a_frozen_time_is_not_used(timed, tmp_path):
    run = timed([7] * 5)
    assert (run.times, "time stands still" in run.err) == (list("12345"), True)
    (tmp_path / "b.csv").write_text(table("header.stamp,t,x,y,z,w", [7] * 5, range(5), A_CELLS))
    run = log(tmp_path / "b.csv")
    assert (run.times, "header.stamp stands still" in run.err) == (list("01234"), True)


def test_a_date_that_only_labels_the_recording_is_no_time(timed):
    assert timed(["05/03/2024 14:07:09"] * 5, name="start date").times == list("12345")


def test_each_sensor_gets_its_own_time(tmp_path):
    run = log(SAMPLES / "two_sensors_own_times.csv", "--sensor", "shank", "--degrees")
    assert (run.angles, run.times) == (SHANK, ["50.0", "50.2", "50.4", "50.6", "50.8"])
    same_names = table("t,x,y,z,w,t,x,y,z,w", range(5), A_CELLS, range(5, 10), B_CELLS)
    (tmp_path / "a.csv").write_text(same_names)
    assert log(tmp_path / "a.csv", "--columns", 7, 8, 9, 10).times == list("56789")
    assert log(tmp_path / "a.csv", "--columns", 2, 3, 4, 5).times == list("01234")


@pytest.mark.parametrize("first", ["time", "system_time"])
def test_a_time_that_is_no_other_sensors_still_comes_first(tmp_path, first):
    header = f"{first},imu_time,imu_x,imu_y,imu_z,imu_w"
    (tmp_path / "a.csv").write_text(table(header, range(5), range(5, 10), A_CELLS))
    assert log(tmp_path / "a.csv").times == list("01234")


def test_a_unit_in_each_cell(timed):
    run = log(SAMPLES / "time_with_unit.csv")
    assert (run.times, "assumed" in run.err) == (["1.00", "1.25", "1.50"], False)
    assert timed(["900ms", "1,5 s", "2 min", "7 m"]).times == ["0.900", "1.5", "120", ""]


def test_a_devices_clock_is_offered_as_the_time(timed):
    path = SAMPLES / "dot_time.csv"
    (flags,) = suggestions(log(path).err, "--time-column")
    assert flags == ["--time-column", "SampleTimeFine"]
    run = log(path, "--degrees", *flags, "--time-unit", "us")
    assert elapsed(run) == pytest.approx([step / 60 for step in range(6)], abs=1e-5)
    assert run.angles[:, 2] == pytest.approx(range(0, 60, 10), abs=1e-3)
    for name, values in (("SampleTimeFine", [""] * 5), ("t_x", range(5))):
        assert timed(values, name=name).out.startswith("row,")
        assert f"--time-column {name}" not in timed(values, name=name).err


@pytest.mark.parametrize(
    "flags", [["--rate-window-s", 0.05], ["--reference", SAMPLES / "slow.csv"]]
)
def test_whole_numbers_with_no_unit_are_refused_where_the_unit_decides_the_result(flags):
    path = SAMPLES / "slow.csv"
    cure = suggestions(log(path, *flags).refusal, "--time-unit")[0]
    assert log(path, *flags, *cure).times[-1] == "0.040"


def test_a_reference_with_no_unit_is_refused_too():
    assert "--time-unit" in log(SAMPLES / "total.csv", "--reference", SAMPLES / "slow.csv").refusal


def test_fractions_are_seconds_enough_for_rates(timed):
    assert len(timed([0, 0.1, 0.2], "--rate-window-s", 0.2).rows) == 3


def test_times_beyond_64_bits_of_nanoseconds(timed):
    run = timed([638_452_444_290_000_000 + step for step in range(5)], "--time-unit", "1e-7")
    assert (run.angles, run.times[-1]) == (A, "63845244429.0000004")
