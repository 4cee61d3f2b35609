#!/usr/bin/env python3
"""A radio in Python: it sends NumPy arrays to Periscope and prints the tracks.

    protoc -Iproto --python_out=src/examples proto/radio.proto
    ./periscope serve --config config/plain.yaml
    python3 src/examples/radio.py

Put your own channel estimates in place of estimates().
"""
import argparse
import os
import socket
import sys
import time
from io import BufferedIOBase
from typing import Iterator

import numpy as np
import radio_pb2
from framing import frame, read_frame
from numpy.typing import NDArray

# As in config/plain.yaml.
CARRIER_HZ, SPACING_HZ, SYMBOL_S, SYMBOLS, SUBCARRIERS = 3.5e9, 120e3, 1.25e-4, 64, 256
LIGHT_MPS = 299_792_458


def estimates(cpis: int) -> Iterator[NDArray[np.complex64]]:
    """Yields [symbol][subcarrier]: a target that comes in from 120 m at 15 m/s, 25 dB under the noise."""
    rng = np.random.default_rng(1)
    symbol, subcarrier = np.arange(SYMBOLS)[:, None], np.arange(SUBCARRIERS)
    for cpi in range(cpis):
        range_m, rate_mps = 120 - 15 * cpi * SYMBOLS * SYMBOL_S, -15
        turns = 2 * (subcarrier * SPACING_HZ * range_m + symbol * SYMBOL_S * rate_mps * CARRIER_HZ) / LIGHT_MPS
        noise = rng.standard_normal((SYMBOLS, SUBCARRIERS, 2)) @ np.array([1, 1j]) / np.sqrt(2)
        yield (0.056 * np.exp(-2j * np.pi * (turns + rng.random())) + noise).astype("<c8")


def receive(replies: BufferedIOBase) -> radio_pb2.Downlink:
    message = radio_pb2.Downlink.FromString(read_frame(replies) or sys.exit("the service hung up"))
    if message.HasField("refusal"):
        sys.exit(f"refused: {message.refusal.reason}")
    return message


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=7410)
    parser.add_argument("--cpis", type=int, default=250)
    options = parser.parse_args()

    with socket.create_connection((options.host, options.port)) as link:
        link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        replies = link.makefile("rb")
        hello = radio_pb2.Hello(sensor="python", token=os.environ.get("PERISCOPE_TOKEN", ""))
        link.sendall(frame(radio_pb2.Uplink(hello=hello).SerializeToString()))
        plan, start_ns = receive(replies).plan, time.time_ns()
        for number, samples in enumerate(estimates(options.cpis)):
            elapsed_s = number * SYMBOLS * SYMBOL_S
            cpi = radio_pb2.Cpi(sequence=number, time_ns=start_ns + round(elapsed_s * 1e9),
                                plan_id=plan.id, received=samples.tobytes())
            link.sendall(frame(radio_pb2.Uplink(cpi=cpi).SerializeToString()))
            # Without a surface every CPI is a scan, so each has its report.
            report = receive(replies).report
            for track in report.tracks if number % 25 == 24 else []:
                print(f"{elapsed_s:.1f} s: track {track.id} at {track.position_m[1]:.0f} m, "
                      f"{track.velocity_mps[1]:.0f} m/s")


if __name__ == "__main__":
    main()
