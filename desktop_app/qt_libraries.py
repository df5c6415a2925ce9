"""The system libraries that Qt needs on Linux and pip cannot install.

Set-up from a clone uses this before anything is installed, so it imports the standard library only.
"""

import ctypes
import sys
from collections.abc import Sequence

# Library -> its Debian and Ubuntu package. Qt's widgets do not even import without these.
WIDGET_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
# A window on an X11 display needs these as well; without one, Qt aborts the process.
X11_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb.so.1": "libxcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
ADVICE = (
    "The window needs system libraries that are not installed: {libraries}.\n"
    "On Debian or Ubuntu, install them with:\n"
    "    sudo {command}"
)


def missing_libraries(*, x11: bool) -> dict[str, str]:
    """The libraries that this machine lacks, each with its package. Empty except on Linux."""
    if not sys.platform.startswith("linux"):
        return {}
    needed = WIDGET_LIBRARIES | X11_LIBRARIES if x11 else WIDGET_LIBRARIES
    return {library: package for library, package in needed.items() if not _loads(library)}


def advice_on(missing: dict[str, str]) -> str:
    """What to tell someone whose machine lacks these libraries."""
    command = " ".join(install_command(list(missing.values())))
    return ADVICE.format(libraries=", ".join(missing), command=command)


def install_command(packages: Sequence[str]) -> list[str]:
    return ["apt-get", "install", "--yes", "--no-install-recommends", *packages]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
