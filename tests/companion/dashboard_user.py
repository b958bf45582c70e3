"""Uses the dashboard as a person would, through its widgets: ``dashboard_user.py SCRIPT STEPS``."""

import runpy
import sys
import time
from collections.abc import Callable
from typing import Any

import pmt
from gnuradio import blocks
from PyQt5 import Qt

PATIENCE_S = 60


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, f"never saw {what}"
        Qt.QApplication.processEvents()
        time.sleep(0.02)


def cell(window: Any, address: str, heading: str) -> str | None:
    table = window.findChild(Qt.QTableWidget)
    headings = [table.horizontalHeaderItem(column).text() for column in range(table.columnCount())]
    found = table.findItems(address, Qt.Qt.MatchExactly)
    return table.item(found[0].row(), headings.index(heading)).text() if found else None


def slide(window: Any, label: str, value: float) -> None:
    [text] = [text for text in window.findChildren(Qt.QLabel) if text.text().startswith(label)]
    text.parent().findChild(Qt.QDoubleSpinBox).setValue(value)


def move_the_sliders(window: Any, peaks_dbfs: Callable[[], list[float]]) -> None:
    wait_until(lambda: cell(window, "f00001", "Track") == "90", "the first aircraft")
    wait_until(lambda: cell(window, "f00002", "Feet") == "6500", "the second aircraft")
    wait_until(peaks_dbfs, "a burst")
    assert max(peaks_dbfs()) < -10
    slide(window, "Channel offset", 300)
    slide(window, "TEST1 track", 180)
    slide(window, "TEST1 level", -4)
    wait_until(lambda: cell(window, "f00001", "Track") == "180", "the turn")
    wait_until(lambda: any(abs(peak + 4) < 1.5 for peak in peaks_dbfs()), "a stronger burst")
    assert window.receiver.channel_offset_hz() == window.detector.channel_offset_hz() == 300e3


def watch_the_bay(window: Any, peaks_dbfs: Callable[[], list[float]]) -> None:
    wait_until(lambda: cell(window, "f00003", "Lat"), "an aircraft of the recording")
    wait_until(peaks_dbfs, "a burst")


def main(script: str, steps: str) -> None:
    application = Qt.QApplication([])
    flowgraph = runpy.run_path(script)
    window = flowgraph["dashboard"]()
    flowgraph["snippets_main_after_init"](window)
    plotted = blocks.message_debug()
    window.msg_connect(window.last_burst, "power", plotted, "store")

    def peaks_dbfs() -> list[float]:
        return [pmt.to_python(plotted.get_message(i))[1].max() for i in range(plotted.num_messages())]

    window.start()
    window.show()
    try:
        globals()[steps](window, peaks_dbfs)
    finally:
        window.close()
        application.quit()


if __name__ == "__main__":
    sys.path.insert(0, ".")  # where grcc has put the embedded blocks
    main(*sys.argv[1:])
