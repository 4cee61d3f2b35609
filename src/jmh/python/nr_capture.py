"""Times the replay of a fully loaded 100 MHz NR capture, against real time and against bare maps.

Run it through src/jmh/run, which sets its path.
"""
import json
import subprocess
import tempfile
import time
from typing import Any

import numpy as np
from baselines import RNG, fft_libraries, noise

RATE_HZ, FFT, TONES, SYMBOLS, FRAME_S, RANGES = 122.88e6, 4096, 3276, 280, 0.01, 390
PREFIXES = np.where(np.arange(SYMBOLS) % 14, 288, 352)
STARTS = np.cumsum(PREFIXES + FFT) - FFT
SITE = {"ris": {"enabled": False}, "base_station": {"position_m": [0, 0, 0], "rx_elements": [1, 1]},
        "radio": {"subcarriers": TONES, "subcarrier_spacing_hz": 30e3, "symbols": SYMBOLS, "guard_symbols": 0,
                  "symbol_s": FRAME_S / SYMBOLS, "cyclic_prefix_s": 288 / RATE_HZ},
        "scan": {"range_m": {"from": 5, "to": 330, "steps": RANGES}, "range_rate_mps": {"steps": 41}}}


def radio_frame() -> Any:
    """Returns 10 ms as [sample, channel]: the reference, then a leak with one moving echo and noise."""
    grid = np.zeros((SYMBOLS, FFT), complex)
    grid[:, :TONES] = 1j ** RNG.integers(4, size=(SYMBOLS, TONES))
    bodies = np.fft.ifft(np.roll(grid, -TONES // 2, axis=1), norm="ortho")
    reference = np.hstack([body[np.arange(-prefix, FFT)] for body, prefix in zip(bodies, PREFIXES)])
    doppler = np.exp(2j * np.pi * 300 * np.arange(len(reference)) / RATE_HZ)
    heard = 4 * reference + 0.04 * np.roll(reference, 100) * doppler + noise(len(reference))
    return np.column_stack([reference, heard]).astype(np.complex64)


def replay_s(frames: list[Any], count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/site.yaml", "w") as site:
            json.dump(SITE, site)
        with open(f"{folder}/cell.sigmf-meta", "w") as meta:
            json.dump({"global": {"core:datatype": "cf32_le", "core:sample_rate": RATE_HZ, "core:num_channels": 2},
                       "captures": [{"core:sample_start": 0}]}, meta)
        with open(f"{folder}/cell.sigmf-data", "wb") as data:
            for index in range(count):
                frames[index % len(frames)].tofile(data)
        began = time.perf_counter()
        subprocess.run(["./periscope", "replay", meta.name, "--nr", "--config", site.name], check=True, capture_output=True)
        return time.perf_counter() - began


def bare_map_s(fft: Any, frame: Any) -> float:
    """One frame's demodulation and map, with no search for the cell, no clutter and no tracker."""
    began = time.perf_counter()
    # Each channel is gathered into rows of its own, since a strided FFT would slow the baseline.
    sent, heard = (fft.fft(np.stack([samples[start:start + FFT] for start in STARTS])) for samples in frame.T)
    np.abs(fft.fft(fft.ifft(heard * sent.conj())[:, :RANGES], 512, axis=0)) ** 2
    return time.perf_counter() - began


def main() -> None:
    frames = [radio_frame() for _ in range(9)]
    # The first run fills the cache, and the difference of two lengths leaves the start out.
    replay_s(frames, 20)
    frame_s = np.median([(replay_s(frames, 150) - replay_s(frames, 50)) / 100 for _ in range(3)])
    ratios = ", ".join(f"{np.median([bare_map_s(fft, frame) for frame in frames]) / frame_s:.2f} of {name}"
                       for name, fft in fft_libraries().items())
    print(f"NR capture: {FRAME_S / frame_s:.2f} times real time, {ratios}")


if __name__ == "__main__":
    main()
