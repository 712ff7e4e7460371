"""The database, and workbooks in and out.

Private to TankRoute: docs/compatibility.md lists what other programs may rely on.
"""

__all__: list[str] = []
