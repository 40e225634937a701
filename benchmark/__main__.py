"""Run the benchmarks named on the command line, or all. Exit status 1 if a target is missed."""

import os
import platform
import sys
from importlib.metadata import version

import rclpy.utilities

from benchmark import arrays, leaks, log, node, overload, plugin, tf, tracker
from benchmark.report import HEADER
from rot_bridge.ros.runtime import ros_context
from rot_bridge.viewers.demo.isolation import isolate

BENCHMARKS = {
    each.__name__: each
    for each in (
        node.cost,
        node.latency,
        node.delivery,
        tf.tf,
        overload.overload,
        node.topics,
        node.idle,
        node.late_publisher,
        node.services,
        node.memory,
        leaks.leaks,
        plugin.plugin,
        arrays.arrays,
        arrays.series,
        tracker.tracker,
        log.log,
        log.log_jobs,
        log.log_growth,
        log.log_topics,
    )
}


def main() -> int:
    """Print one table."""
    names = sys.argv[1:] or list(BENCHMARKS)
    if unknown := set(names) - BENCHMARKS.keys():
        sys.exit(f"no benchmark named {', '.join(unknown)}: choose from {', '.join(BENCHMARKS)}")
    isolate()
    missed = False
    with ros_context([]):
        print(
            f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, "
            f"rclpy {version('rclpy')}, {rclpy.utilities.get_rmw_implementation_identifier()}, "
            f"load {os.getloadavg()[0]:.1f}\n"
        )
        print(HEADER)
        for name in names:
            for figure in BENCHMARKS[name]():
                print(figure, flush=True)
                missed |= figure.missed
    return int(missed)


sys.exit(main())
