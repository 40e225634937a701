// The ceiling: a node in C, straight on rcl, that turns an Imu into roll, pitch and yaw.
// It is a shared library, which rivals.py loads, because the ROS wheels need Python's symbols.

#include <math.h>

#include <geometry_msgs/msg/vector3_stamped.h>
#include <rcl/rcl.h>
#include <sensor_msgs/msg/imu.h>

#define CHECK(call) if ((call) != RCL_RET_OK) return __LINE__

static void convert(const geometry_msgs__msg__Quaternion * q, geometry_msgs__msg__Vector3 * angles)
{
  const double x = q->x, y = q->y, z = q->z, w = q->w;
  angles->x = atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y));
  angles->y = asin(fmax(-1, fmin(1, 2 * (w * y - z * x))));
  angles->z = atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z));
}

// Runs until it is killed. Returns the line of a call that failed.
int run(int argc, const char * const * argv, int depth)
{
  rcl_allocator_t allocator = rcl_get_default_allocator();
  rcl_init_options_t init_options = rcl_get_zero_initialized_init_options();
  rcl_context_t context = rcl_get_zero_initialized_context();
  CHECK(rcl_init_options_init(&init_options, allocator));
  CHECK(rcl_init(argc, argv, &init_options, &context));

  rcl_node_t node = rcl_get_zero_initialized_node();
  rcl_node_options_t node_options = rcl_node_get_default_options();
  node_options.enable_rosout = false;
  CHECK(rcl_node_init(&node, "rival", "", &context, &node_options));

  rcl_publisher_t publisher = rcl_get_zero_initialized_publisher();
  rcl_publisher_options_t output = rcl_publisher_get_default_options();
  output.qos.depth = depth;
  CHECK(rcl_publisher_init(
    &publisher, &node, ROSIDL_GET_MSG_TYPE_SUPPORT(geometry_msgs, msg, Vector3Stamped),
    "imu/data_euler", &output));

  rcl_subscription_t subscription = rcl_get_zero_initialized_subscription();
  rcl_subscription_options_t input = rcl_subscription_get_default_options();
  input.qos.depth = depth;
  input.qos.reliability = RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT;
  CHECK(rcl_subscription_init(
    &subscription, &node, ROSIDL_GET_MSG_TYPE_SUPPORT(sensor_msgs, msg, Imu), "imu/data", &input));

  rcl_wait_set_t wait_set = rcl_get_zero_initialized_wait_set();
  CHECK(rcl_wait_set_init(&wait_set, 1, 0, 0, 0, 0, 0, &context, allocator));

  sensor_msgs__msg__Imu imu;
  sensor_msgs__msg__Imu__init(&imu);
  for (;;) {
    CHECK(rcl_wait_set_clear(&wait_set));
    CHECK(rcl_wait_set_add_subscription(&wait_set, &subscription, NULL));
    if (rcl_wait(&wait_set, -1) == RCL_RET_OK &&
      rcl_take(&subscription, &imu, NULL, NULL) == RCL_RET_OK)
    {
      geometry_msgs__msg__Vector3Stamped euler = {.header = imu.header};
      convert(&imu.orientation, &euler.vector);
      CHECK(rcl_publish(&publisher, &euler, NULL));
    }
  }
}
