"""``python -m rot_bridge.cli``."""

import sys

from rot_bridge.cli import main

sys.exit(main())
