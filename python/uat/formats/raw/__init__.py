"""dump978's raw lines: a sign, the payload in hex, and ``key=value;`` pairs.

>>> message = parse_line("-00a66ef135445d525a0c0519119021204800;rs=1;t=1797858273.378000001;")
>>> message.corrected, message.time_ns
(1, 1797858273378000001)
"""

from ._line import format_line, header_line, parse_line
from ._reader import BadLine, Reader, read, read_batches

__all__ = [
    "BadLine",
    "Reader",
    "format_line",
    "header_line",
    "parse_line",
    "read",
    "read_batches",
]
