"""Starting rclpy, spinning a node, and stopping."""
