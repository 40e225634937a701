# The one message of tf2_msgs that rot_bridge reads. Its name and field give it the real type hash.
geometry_msgs/TransformStamped[] transforms
