#!/usr/bin/python3
"""Simulate a whole UAT airspace, and find the range and the capacity of a receiver in it."""

import sys

try:
    from gnuradio.uat.cli.airspace import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
