#!/usr/bin/python3
"""Transmit UAT from a scenario or a log, to a file, a pipe or a radio on a cable."""

import sys

from gnuradio.uat.cli.tx import main

sys.exit(main(sys.argv[1:]))
