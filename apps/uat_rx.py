#!/usr/bin/python3
"""Receive UAT, in dump978-fa's place. See --help."""

import sys

from gnuradio.uat.cli.rx import main

sys.exit(main(sys.argv[1:]))
