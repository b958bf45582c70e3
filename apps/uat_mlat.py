#!/usr/bin/python3
"""Find where UAT messages came from, by their times of arrival at several receivers. See --help."""

import sys

try:
    from gnuradio.uat.cli.mlat import main
except ImportError as error:
    sys.exit(f"{sys.argv[0]}: {error}. Use /usr/bin/python3 with gr-uat installed, or a checkout's ./run.")

sys.exit(main(sys.argv[1:]))
