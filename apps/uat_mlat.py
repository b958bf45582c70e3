#!/usr/bin/python3
"""Find where UAT messages came from, by their times of arrival at three or more receivers."""

import sys

from gnuradio.uat.cli.mlat import main

sys.exit(main(sys.argv[1:]))
