"""Test benches for UAT transmitters, receivers and transceivers.

The interface is the commands ``uat_conformance.py`` and ``uat_loopback.py``; nothing here is public.
"""

__all__: list[str] = []
