#!/usr/bin/python3
"""Decode raw UAT lines to text, JSON lines or CSV."""

import sys

from gnuradio.uat.cli.decode import main

sys.exit(main(sys.argv[1:]))
