#!/usr/bin/python3
"""Send known UAT messages and receive them, through a simulated channel or a cable."""

import sys

try:
    from gnuradio.uat.cli.loopback import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
