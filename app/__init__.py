"""The commands, the window and the services that they share.

Private to TankRoute: docs/compatibility.md lists what other programs may rely on.
"""

__all__: list[str] = []
