"""The map of ``uat_rx.py --web``. What is public is its HTTP interface, in docs/map.md."""

__all__: list[str] = []
