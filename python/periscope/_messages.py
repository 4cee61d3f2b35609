"""The service's messages, with NumPy arrays in place of bytes and lists."""
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._proto import radio_pb2

PLOT = np.dtype([("statistic", "f8"), ("range_m", "f8"), ("azimuth_deg", "f8"), ("elevation_deg", "f8"),
                 ("range_rate_mps", "f8"), ("time_ns", "i8")])
FIX = np.dtype([("time_s", "f8"), ("id", "u8"), ("position_m", "f8", 3), ("velocity_mps", "f8", 3),
                ("score", "f8"), ("coasting", "?"), ("blade_rate_hz", "f8"), ("kind", "U10")])


@dataclass(frozen=True, eq=False)
class Track:
    """One target as of its report's time, in the site's coordinates."""

    id: int
    score: float
    position_m: NDArray[np.float64]
    velocity_mps: NDArray[np.float64]
    position_covariance_m2: NDArray[np.float64]
    velocity_covariance_m2ps2: NDArray[np.float64]
    coasting: bool
    blade_rate_hz: float
    doubt: str
    sensors: tuple[str, ...]
    kind: str = ""
    range_only: bool = False


@dataclass(frozen=True, eq=False)
class Maps:
    """A scan's range-Doppler maps after cancelling. `levels_db` is [beam, range rate, range], over the noise."""

    levels_db: NDArray[np.float32]
    range_m: NDArray[np.float64]
    range_rate_mps: NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Report:
    """One scan. `plots` is a structured array. `ended` tells a watcher that the sensor has left or gone blind."""

    sensor: str
    time_ns: int
    last_sequence: int
    plots: NDArray[np.void]
    tracks: tuple[Track, ...]
    ended: bool
    maps: Maps | None = None


@dataclass(frozen=True, eq=False)
class Beam:
    """`precoder` is [stream, antenna and subcarrier]; reshape it to (streams, antennas, subcarriers)."""

    azimuth_deg: float
    elevation_deg: float
    ris_response: NDArray[np.complex128]
    precoder: NDArray[np.complex64]


@dataclass(frozen=True, eq=False)
class Plan:
    """What to transmit. `settled` says that no better plan is coming for these users' channels."""

    id: int
    beams: tuple[Beam, ...]
    stream_shares: NDArray[np.float64]
    sum_rate_bits: float
    channels_id: int
    settled: bool
    warnings: tuple[str, ...]
    cpi_shape: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Cpi:
    """A recorded CPI. Both arrays are [antenna or stream, symbol, subcarrier], in true units."""

    sequence: int
    time_ns: int
    beam: int
    plan: Plan
    received: NDArray[np.complex64]
    streams: NDArray[np.complex64]


def tracks(reports: Iterable[Report]) -> NDArray[np.void]:
    """Returns a structured array with a row for each track in each report.

    Its fields are time_s (from the first report), id, position_m, velocity_mps, score, coasting, blade_rate_hz and kind.
    """
    rows: list[tuple[Any, ...]] = []
    first_ns = None
    for report in reports:
        first_ns = report.time_ns if first_ns is None else first_ns
        rows += [((report.time_ns - first_ns) * 1e-9, one.id, one.position_m, one.velocity_mps, one.score, one.coasting,
                  one.blade_rate_hz, one.kind) for one in report.tracks]
    return np.array(rows, FIX)


def report_of(message: radio_pb2.ScanReport) -> Report:
    plots = np.array([tuple(getattr(plot, name) for name in PLOT.names or ()) for plot in message.plots], PLOT)
    return Report(message.sensor, message.time_ns, message.last_sequence, plots, tuple(map(_track_of, message.tracks)),
                  message.ended)


def plan_of(message: radio_pb2.BeamPlan) -> Plan:
    streams = max(1, len(message.stream_shares))
    beams = tuple(
        Beam(beam.azimuth_deg, beam.elevation_deg,
             np.array(beam.ris_amplitudes or 1.0) * np.exp(1j * np.array(beam.ris_phases_rad)),
             np.frombuffer(beam.precoder, "<c8").reshape(streams, len(beam.precoder) // 8 // streams))
        for beam in message.beams)
    return Plan(message.id, beams, np.array(message.stream_shares), message.sum_rate_bits, message.channels_id,
                message.settled, tuple(message.warnings), tuple(message.cpi_shape))


def _track_of(track: radio_pb2.Track) -> Track:
    return Track(track.id, track.score, np.array(track.position_m), np.array(track.velocity_mps),
                 np.array(track.position_covariance_m2).reshape(3, 3),
                 np.array(track.velocity_covariance_m2ps2).reshape(3, 3),
                 track.coasting, track.blade_rate_hz, track.doubt, tuple(track.sensors), track.kind, track.range_only)
