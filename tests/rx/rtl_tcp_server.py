"""Usage: rtl_tcp_server.py SAMPLES COMMAND...

Runs COMMAND beside an rtl_tcp server on 127.0.0.1:1234, in a network namespace that the caller has made.
The server sends the file and stalls or, if the file is empty, never even greets. Its last line of output
is the commands that it was sent.
"""

import contextlib
import fcntl
import json
import socket
import struct
import subprocess
import sys
from pathlib import Path

SIOCSIFFLAGS, IFF_UP, R820T = 0x8914, 1, 5

with socket.socket() as any_socket:
    fcntl.ioctl(any_socket, SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", IFF_UP))

with socket.create_server(("127.0.0.1", 1234)) as server, subprocess.Popen(sys.argv[2:]) as child:
    server.settimeout(60)
    connection, received = server.accept()[0], b""
    if samples := Path(sys.argv[1]).read_bytes():
        connection.sendall(b"RTL0" + struct.pack(">II", R820T, 29) + samples)
    with contextlib.suppress(ConnectionError):
        while data := connection.recv(1000):
            received += data
print(json.dumps(dict(struct.iter_unpack(">Bi", received))))
sys.exit(child.returncode)
