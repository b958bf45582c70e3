#!/usr/bin/python3
"""A whole airborne UAT unit, on a simulated channel or on a USRP on a cable."""

import sys

try:
    from gnuradio.uat.cli.transceiver import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
