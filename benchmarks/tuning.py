"""Searches again for the receiver's constants that were found by search.

./run python3 benchmarks/tuning.py [NAME ...] [--factors F ...]

Such a constant has the comment `// tuned on SCENE ...` in lib/phy, and benchmarks/phy/losses.cc has
the scenes. A copy of the code is built with each constant times each factor in turn. The table gives the
bursts that are lost, and the CPU time, over those of the code as it is. It fails if some other value is
clearly better.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
TUNED = re.compile(
    r"constexpr (\w+) (?P<name>\w+) = (?P<value>[\d.e-]+)f?; +// tuned on (?P<scenes>[a-z_ ]+)"
)
CLEARLY_FEWER = 0.9  # of the losses; chance moves them by a few per cent
NO_MORE_CPU = 1.05


@dataclass(frozen=True)
class Score:
    lost: int
    cpu_s: float


class Copy:
    """The physical layer in a folder where it may be changed."""

    def __init__(self, folder):
        for part in ("lib/phy", "tests/phy", "benchmarks/phy"):
            shutil.copytree(ROOT / part, folder / part)
        self.source, self.build = folder / "lib/phy", folder / "build"
        run("cmake", "-S", self.source, "-B", self.build, "-DUAT_PROGRAMS=benchmarks/phy")

    def constants(self):
        for path in sorted([*self.source.rglob("*.h"), *self.source.rglob("*.cc")]):
            yield from ((path, match) for match in TUNED.finditer(path.read_text()))

    def score(self, scenes):
        run("cmake", "--build", self.build, "--target", "losses", "--parallel", "2")
        rows = [line.split() for line in run(self.build / "losses", *scenes).splitlines()]
        return Score(sum(int(row[2]) for row in rows), sum(float(row[3]) for row in rows))

    def score_with(self, path, match, factor):
        start, end = match.span("value")
        value = factor * float(match["value"])
        text = str(round(value)) if match[1] == "int" else repr(value)
        path.write_text(match.string[:start] + text + match.string[end:])
        try:
            return self.score(match["scenes"].split())
        finally:
            path.write_text(match.string)


def run(*command):
    return subprocess.check_output(command, text=True)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="the constants to vary; by default all")
    parser.add_argument("--factors", nargs="+", type=float, default=[0.25, 0.7, 1.4, 4])
    args = parser.parse_args()

    better = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Copy(Path(folder))
        constants = [(path, m) for path, m in copy.constants() if not args.names or m["name"] in args.names]
        if unknown := set(args.names) - {match["name"] for _, match in constants}:
            parser.error(f"no tuned constant is called {' or '.join(sorted(unknown))}")
        print("| Constant | Value | Scenes | Lost |", *(f"x {f:g}: lost, CPU |" for f in args.factors))
        print("|---" * (4 + len(args.factors)) + "|")
        for path, match in constants:
            now = copy.score(match["scenes"].split())
            cells = []
            for factor in args.factors:
                other = copy.score_with(path, match, factor)
                lost, cpu = other.lost / now.lost, other.cpu_s / now.cpu_s
                cells.append(f"{lost:.2f}, {cpu:.2f} |")
                if lost < CLEARLY_FEWER and cpu < NO_MORE_CPU:
                    better.append(f"{match['name']} x {factor:g}")
            print(
                f"| {match['name']} | {match['value']} | {match['scenes']} | {now.lost} |", *cells, flush=True
            )
    sys.exit(f"clearly better: {', '.join(better)}" if better else 0)


if __name__ == "__main__":
    main()
