#!/usr/bin/python3
"""Run the UAT standard's test procedures on a transmitter or a receiver."""

import sys

from gnuradio.uat.cli.conformance import main

sys.exit(main(sys.argv[1:]))
