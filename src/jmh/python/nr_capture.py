"""Times fully loaded cells from their time samples to tracks, against real time and against bare maps.

Run it through src/jmh/run, which sets its path. Arguments choose cells by a part of their names.
"""
import contextlib
import dataclasses
import importlib
import json
import math
import subprocess
import sys
import tempfile
import threading
import time
from typing import IO, Any, Iterator

import numpy as np
from baselines import RNG, fft_libraries, free_port, noise, serving

FRAME_S, DISTINCT_FRAMES, FILE_BYTES, MESSAGE_BYTES = 0.01, 5, 6e9, 1 << 18


@dataclasses.dataclass
class Cell:
    name: str
    antennas: int = 1
    far_m: float = 330
    tones: int = 3276
    spacing_hz: float = 30e3
    rate_hz: float = 122.88e6

    def __post_init__(self) -> None:
        self.fft = 2 ** math.ceil(math.log2(self.tones))
        self.symbols = round(140 * self.spacing_hz / 15e3)
        # The first prefix of each half millisecond is longer.
        longer = self.fft * self.symbols // (128 * 140) * (np.arange(self.symbols) % (self.symbols // 20) == 0)
        self.prefixes = self.fft * 9 // 128 + longer
        self.ranges = round(self.far_m * 390 / 330 * self.tones * self.spacing_hz / 98.28e6)

    def site(self) -> dict[str, Any]:
        return {"ris": {"enabled": False},
                "base_station": {"position_m": [0, 0, 0], "rx_elements": [self.antennas, 1]},
                "radio": {"subcarriers": self.tones, "subcarrier_spacing_hz": self.spacing_hz, "symbols": self.symbols,
                          "guard_symbols": 0, "symbol_s": FRAME_S / self.symbols,
                          "cyclic_prefix_s": 9 / 128 / self.spacing_hz},
                "scan": {"range_m": {"from": 5, "to": self.far_m, "steps": self.ranges}, "range_rate_mps": {"steps": 41}}}

    def frame(self) -> Any:
        """Returns 10 ms as [sample, channel]: the reference, then a leak with one moving echo and noise."""
        grid = np.zeros((self.symbols, self.fft), complex)
        grid[:, :self.tones] = 1j ** RNG.integers(4, size=(self.symbols, self.tones))
        bodies = np.fft.ifft(np.roll(grid, -self.tones // 2, axis=1), norm="ortho")
        sent = np.hstack([body[np.arange(-prefix, self.fft)] for body, prefix in zip(bodies, self.prefixes)])
        doppler = np.exp(2j * np.pi * 3 * np.arange(len(sent)) / len(sent))
        heard = 4 * sent + 0.04 * np.roll(sent, len(sent) // 12000) * doppler
        return np.column_stack([10 * sent] + [heard + noise(len(sent)) for _ in range(self.antennas)]).astype(np.complex64)

    def words(self, frame: Any) -> bytes:
        """Returns a frame as CI16, at the receiver's rate."""
        half = round(self.rate_hz * FRAME_S) // 2
        if 2 * half != len(frame):
            frame = np.fft.ifft(np.fft.fft(frame, axis=0)[np.r_[:half, -half:0]], axis=0)
        return bytes(np.round(300 * np.ascontiguousarray(frame, np.complex64).view(np.float32)).astype("<i2").tobytes())

    def bare_map_s(self, fft: Any, frame: Any) -> float:
        """One frame's demodulation and maps, with no search for the cell, no clutter and no tracker."""
        starts = np.cumsum(self.prefixes + self.fft) - self.fft
        began = time.perf_counter()
        # Each channel is gathered into rows of its own, since a strided FFT would slow the baseline.
        spectra = (fft.fft(np.stack([samples[start:start + self.fft] for start in starts])) for samples in frame.T)
        sent = next(spectra).conj()
        for heard in spectra:
            np.abs(fft.fft(fft.ifft(heard * sent)[:, :self.ranges], 512, axis=0)) ** 2
        return time.perf_counter() - began


CELLS = [Cell("100 MHz, one antenna"), Cell("100 MHz, four antennas", 4), Cell("100 MHz, eight antennas", 8),
         Cell("100 MHz, to 1400 m", far_m=1400), Cell("100 MHz, resampled from 115 MS/s", rate_hz=115e6),
         Cell("20 MHz LTE", tones=1200, spacing_hz=15e3, rate_hz=30.72e6)]


def pace_s(reports: IO[bytes] | None) -> float:
    """Returns the time from one report to the next in the second half, when the compiler has mostly done."""
    times = [time.perf_counter() for _ in reports or []]
    return (times[-1] - times[len(times) // 2]) / (len(times) - 1 - len(times) // 2)


def run_s(cell: Cell, *arguments: str) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as site:
        json.dump(cell.site(), site)
        site.flush()
        with subprocess.Popen(["./periscope", *arguments, "--nr", "--config", site.name, "--json"],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
            return pace_s(process.stdout)


def replay_s(cell: Cell, frames: list[bytes], count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/cell.sigmf-meta", "w") as meta:
            json.dump({"global": {"core:datatype": "ci16_le", "core:sample_rate": cell.rate_hz,
                                  "core:num_channels": cell.antennas + 1}, "captures": [{"core:sample_start": 0}]}, meta)
        with open(f"{folder}/cell.sigmf-data", "wb") as data:
            data.writelines(frames[index % len(frames)] for index in range(count))
        # The first run fills the caches.
        return min(run_s(cell, "replay", meta.name) for _ in range(2))


@contextlib.contextmanager
def publishing(zmq: Any, frames: list[bytes]) -> Iterator[int]:
    """Sends as GNU Radio's PUB sink does, but as fast as the samples are taken."""
    port, done, loop = free_port(), threading.Event(), memoryview(b"".join(frames))
    with zmq.Context() as context, context.socket(zmq.XPUB) as sink:
        sink.xpub_nodrop, sink.sndhwm, sink.sndtimeo, sink.linger = 1, 64, 100, 0
        sink.bind(f"tcp://127.0.0.1:{port}")

        def send() -> None:
            # What is sent before the bridge has subscribed goes nowhere.
            sink.poll(60_000)
            at = 0
            while not done.is_set():
                with contextlib.suppress(zmq.Again):
                    sink.send(loop[at:at + MESSAGE_BYTES], copy=False)
                    at = at + MESSAGE_BYTES if at + MESSAGE_BYTES < len(loop) else 0

        sender = threading.Thread(target=send)
        sender.start()
        try:
            yield port
        finally:
            done.set()
            sender.join()


def bridge_s(cell: Cell, zmq: Any, frames: list[bytes], count: int) -> float:
    with serving(cell.site()) as service, publishing(zmq, frames) as port:
        return run_s(cell, "bridge", "gnuradio", "--from", f"127.0.0.1:{port}", "--to", f"127.0.0.1:{service.port}",
                     "--format", "ci16", "--sample-rate", str(cell.rate_hz), "--cpis", str(count))


def measure(cell: Cell) -> None:
    frames = [cell.frame() for _ in range(DISTINCT_FRAMES)]
    words = [cell.words(frame) for frame in frames]
    count = min(1500, int(FILE_BYTES / len(words[0])))
    ours = {"a file": replay_s(cell, words, count)}
    with contextlib.suppress(ImportError):
        ours["ZeroMQ"] = bridge_s(cell, importlib.import_module("zmq"), words, max(count, 400))
    theirs = {name: float(np.median([cell.bare_map_s(fft, frame) for frame in frames]))
              for name, fft in fft_libraries().items()}
    for source, frame_s in ours.items():
        ratios = ", ".join(f"{bare_s / frame_s:.2f} of {name}" for name, bare_s in theirs.items())
        print(f"{cell.name}, from {source}: {FRAME_S / frame_s:.2f} times real time, {ratios}", flush=True)


if __name__ == "__main__":
    for chosen in CELLS:
        if not sys.argv[1:] or any(part in chosen.name for part in sys.argv[1:]):
            measure(chosen)
