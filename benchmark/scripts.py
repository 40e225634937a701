"""What one would write in place of ``rot_bridge log``. Each takes its input and its output."""

_IMPORTS = """
import pathlib, sys
import numpy
from scipy.spatial.transform import Rotation, Slerp
COLUMNS, NAMES = ["qx", "qy", "qz", "qw"], ["roll", "pitch", "yaw"]
def unwrapped(rotations):
    return numpy.unwrap(rotations.as_euler("xyz"), axis=0)
"""

PANDAS = f"""{_IMPORTS}
import pandas
table = pandas.{{read}}
angles = unwrapped(Rotation.from_quat(table[COLUMNS].to_numpy(copy=True)))
pandas.DataFrame(angles, {{time}}, NAMES).to_csv(sys.argv[2])
"""

POLARS = f"""{_IMPORTS}
import polars
table = polars.{{read}}
angles = unwrapped(Rotation.from_quat(table[COLUMNS].to_numpy(writable=True)))
polars.DataFrame(angles, NAMES, orient="row").insert_column(0, {{time}}).write_csv(sys.argv[2])
"""

PLOT = (
    PANDAS.format(read="read_csv(sys.argv[1])", time='table["time"]')
    + """
from matplotlib.figure import Figure
figure = Figure(figsize=(9, 6), constrained_layout=True)
for panel, angle, name in zip(figure.subplots(3, sharex=True), angles.T, NAMES):
    panel.plot(table["time"], angle)
    panel.set_ylabel(name)
figure.savefig(sys.argv[2] + ".png", dpi=130)
"""
)

PAIR = f"""{_IMPORTS}
import pandas
own, other = (pandas.read_csv(each) for each in (sys.argv[1], sys.argv[1] + ".reference"))
own = own[own["time"].between(other["time"].min(), other["time"].max())]
body, base = (Rotation.from_quat(each[COLUMNS].to_numpy(copy=True)) for each in (own, other))
angles = unwrapped(Slerp(other["time"], base)(own["time"]).inv() * body)
pandas.DataFrame(angles, own["time"], NAMES).to_csv(sys.argv[2])
"""

BAG = f"""{_IMPORTS}
from rosbags.highlevel import AnyReader
times, quaternions = [], []
with AnyReader([pathlib.Path(sys.argv[1])]) as bag:
    for connection, _, data in bag.messages():
        imu = bag.deserialize(data, connection.msgtype)
        stamp, q = imu.header.stamp, imu.orientation
        times.append(stamp.sec + stamp.nanosec / 1e9)
        quaternions.append((q.x, q.y, q.z, q.w))
angles = unwrapped(Rotation.from_quat(quaternions))
numpy.savetxt(sys.argv[2], numpy.column_stack([times, angles]), "%.9f", ",")
"""

TF = f"""{_IMPORTS}
from rosbags.highlevel import AnyReader
edges = {{"odom": [], "base_link": []}}
with AnyReader([pathlib.Path(sys.argv[1])]) as bag:
    for connection, _, data in bag.messages():
        for each in bag.deserialize(data, connection.msgtype).transforms:
            if each.child_frame_id in edges:
                stamp, q = each.header.stamp, each.transform.rotation
                time = stamp.sec + stamp.nanosec / 1e9
                edges[each.child_frame_id].append((time, q.x, q.y, q.z, q.w))
odom, base = map(numpy.array, edges.values())
base = base[base[:, 0] <= odom[-1, 0]]
map_from_odom = Slerp(odom[:, 0], Rotation.from_quat(odom[:, 1:]))(base[:, 0])
angles = unwrapped(map_from_odom * Rotation.from_quat(base[:, 1:]))
numpy.savetxt(sys.argv[2], numpy.column_stack([base[:, 0], angles]), "%.9f", ",")
"""
