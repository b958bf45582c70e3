#!/usr/bin/python3
"""Send known UAT messages and receive them, through a simulated channel or a cable."""

import sys

from gnuradio.uat.cli.loopback import main

sys.exit(main(sys.argv[1:]))
