#!/usr/bin/python3
"""Decode raw UAT lines to text, JSON lines or CSV."""

import sys

try:
    from gnuradio.uat.cli.decode import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
