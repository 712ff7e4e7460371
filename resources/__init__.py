"""What ships with the program: the icon and the demo.

Private to TankRoute: docs/compatibility.md lists what other programs may rely on.
"""

__all__: list[str] = []
