"""What the installed launchers run. It is copied beside our packages as tankroute_start.py."""

import io
import os
import sys
import traceback
from pathlib import Path

# Meant for some other Python, Numba or Qt. Our child processes would obey them.
_FOREIGN = ("PYTHON", "NUMBA_", "PYQTGRAPH_", "QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH")
# Our OpenSSL knows only where the system that built it keeps certificates.
_CERTIFICATES = (
    "/etc/ssl/certs/ca-certificates.crt",
    "/etc/pki/tls/certs/ca-bundle.crt",
    "/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem",
    "/etc/ssl/ca-bundle.pem",
    "/etc/ssl/cert.pem",
)


def prepare() -> None:
    for name in [name for name in os.environ if name.startswith(_FOREIGN)]:
        del os.environ[name]
    if sys.platform == "win32":
        sys.executable = str(Path(sys.prefix, "pythonw.exe"))  # it was our launcher, which takes no -c
    elif found := next((path for path in _CERTIFICATES if Path(path).is_file()), None):
        os.environ.setdefault("SSL_CERT_FILE", found)


def run() -> int:
    from app.cli import main

    return main()


def run_without_console() -> tuple[int, str]:
    """The exit status and, if it failed, what it would have printed."""
    sys.stdout = sys.stderr = printed = io.StringIO()
    try:
        status = run()
    except SystemExit as leaving:
        status = int(bool(leaving.code))
    except Exception:
        traceback.print_exc(limit=-4)
        status = 1
    return status, printed.getvalue()[-1500:].strip() if status else ""


def main() -> int:
    prepare()
    if sys.platform == "win32" and "no_console" in sys._xoptions:
        import ctypes

        if hasattr(ctypes.windll.ntdll, "wine_get_version"):
            from PySide6.QtGui import QGuiApplication

            QGuiApplication.setDesktopSettingsAware(False)  # Wine 8 lacks the functions that Qt asks for the theme
        status, complaint = run_without_console()
        if complaint:
            ctypes.windll.user32.MessageBoxW(None, complaint, "TankRoute", 0x10)  # MB_ICONERROR
        return status
    return run()


if __name__ == "__main__":
    sys.exit(main())
