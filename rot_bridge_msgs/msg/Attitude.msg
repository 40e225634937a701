# One orientation as Euler angles, with what is needed to interpret them.

# The input's header. A zero or missing stamp is replaced by the time of receipt.
std_msgs/Header header

# The canonical name of the sequence, such as "sxyz": s for fixed axes, r for rotating axes.
# In each Vector3 below, x, y and z are the first, second and third angle of this sequence.
string sequence

# Whether every angle below is in degrees, and every rate in degrees per second. Else radians.
bool degrees

# The angles as the node's continuity parameter shapes them; the same as on the _euler topic.
geometry_msgs/Vector3 angles

# The exact angles in their principal ranges, with no memory.
geometry_msgs/Vector3 principal

# The time derivatives of the angles. This is not the angular velocity. Zero unless rates_valid.
# They come from the input's gyro; or, if rate_window_s is set, from the poses in that window.
geometry_msgs/Vector3 rates

# The standard deviation of each angle, to first order. Zero unless stddev_valid.
geometry_msgs/Vector3 stddev

# False at gimbal lock. From a gyro, false when there is none, or it is always zero though the body
# turns. From poses, false until a whole window has passed since a gap, a jump or a restart.
bool rates_valid

# False at gimbal lock, and when the input's covariance is unknown or is no covariance.
bool stddev_valid

# The heading of the body's forward axis: clockwise from north, from 0 up to one turn. It takes in
# the mount and the declination, but not world_rpy_deg. It is a compass only if the source has one.
float64 heading

# How far the middle angle is from gimbal lock, from 0 to a quarter turn.
float64 lock_distance

# The rotation by which the angles miss the input while one of them is held near lock; else 0.
float64 lock_error
