"""The parts of ``uat_transceiver.py``."""
