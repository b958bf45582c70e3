"""The parts of ``uat_rx.py``."""
