"""This process's peak memory, counted from a moment of our choice."""

from pathlib import Path


def forget_peak_memory():
    """Otherwise the peak of an earlier test would hide any allocation below it."""
    Path("/proc/self/clear_refs").write_text("5")


def peak_memory_kb():
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
