#!/usr/bin/python3
"""Receive UAT, in dump978-fa's place. See --help."""

import sys

try:
    from gnuradio.uat.cli.rx import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
