#!/usr/bin/python3
"""Transmit UAT from a scenario or a log, to a file, a pipe or a radio on a cable."""

import sys

try:
    from gnuradio.uat.cli.tx import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
