"""Stands in for ./run beside the manual's commands, and for the reader who stops the map with Ctrl-C.

Usage: run_shim.py PATH_OF_RUN [ARGUMENT ...]
"""

import os
import re
import signal
import subprocess
import sys
import time
import urllib.request


def visit(command):
    """Serve on a free port, wait until the map has had a message, and press Ctrl-C."""
    where = command.index("--web") + 1
    has_address = where < len(command) and not command[where].startswith("-")
    command[where : where + has_address] = ["127.0.0.1:0"]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as receiver:
        try:
            for line in receiver.stderr:
                sys.stderr.write(line)
                if url := re.search(r"the map is at (http\S+?)/?$", line):
                    break
            else:
                sys.exit("the map was never served")
            while not re.search(rb"\nuat_messages_total\S* [1-9]", opener.open(f"{url[1]}/metrics").read()):
                time.sleep(0.2)
        finally:
            receiver.send_signal(signal.SIGINT)
            sys.stderr.write(receiver.stderr.read())


if __name__ == "__main__":
    if "--web" in sys.argv:
        visit(sys.argv[1:])
    else:
        os.execv(sys.argv[1], sys.argv[1:])
