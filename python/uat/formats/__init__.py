"""Messages, traffic and weather as other programs read them. Import each format by its name.

Nothing here opens a file or a socket, or reads a clock.
"""

__all__: list[str] = []
