"""The Python client of the Periscope radar processor. docs/python.md is its manual."""
from ._controller import SurfaceController
from ._errors import PeriscopeError, Refused
from ._messages import Beam, Cpi, Maps, Plan, Report, Track, tracks
from ._process import process, score
from ._radio import Radio, connect, watch
from ._recording import Take, read_recording

__all__ = [
    "Beam", "Cpi", "Maps", "PeriscopeError", "Plan", "Radio", "Refused", "Report", "SurfaceController", "Take", "Track",
    "connect", "process", "read_recording", "score", "tracks", "watch",
]
