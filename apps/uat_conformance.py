#!/usr/bin/python3
"""Run the UAT standard's test procedures on a transmitter or a receiver."""

import sys

try:
    from gnuradio.uat.cli.conformance import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
