"""Measures the service from outside, each figure against a baseline of the same run.

Run it through src/jmh/run, which makes the protobuf code that it needs.
"""
import contextlib
import json
import multiprocessing
import os
import queue
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from typing import Any, Iterator

import numpy as np
import radio_pb2
from framing import frame, read_frame

ANTENNAS, STREAMS, SYMBOLS, BEAMS, DWELL_S, GUARD_S = 15, 4, 64, 6, 0.01, 0.01 * 76 / 140
WHOLE_CARRIER = {"radio": {"subcarriers": 3300, "subcarrier_spacing_hz": 15e3}, "scan": {"range_m": {"steps": 128}}}
RNG = np.random.default_rng(1)


def noise(*shape: int) -> Any:
    return RNG.standard_normal((*shape, 2), np.float32).view(np.complex64)[..., 0]


def numpy_correlator_s() -> float:
    """The paper's statistic for one CPI of the default site, from 16 places in turn."""
    combine, mix, doppler, delay = noise(ANTENNAS, 1, 32), noise(STREAMS, 1, 32), noise(9, SYMBOLS), noise(32, 60)
    ring = [(noise(ANTENNAS, SYMBOLS, 32), noise(STREAMS, SYMBOLS, 32)) for _ in range(16)]
    # Freeing a large block makes malloc keep NumPy's temporaries, which it would else map anew each time.
    np.ones(1 << 21)
    began = time.perf_counter()
    for received, streams in ring * 1000:
        sent = np.sum(mix * streams, axis=0)
        echo = np.sum(combine * received, axis=0)
        np.abs(doppler @ (echo * (sent.conj() / np.abs(sent))) @ delay) ** 2
    return (time.perf_counter() - began) / 16000


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


class Service:
    def __init__(self, folder: str, site: dict[str, Any], *options: str) -> None:
        self.port, self.http_port = free_port(), free_port()
        with open(f"{folder}/site.yaml", "w") as file:
            json.dump(site, file)
        began = time.perf_counter()
        self.process = subprocess.Popen(["./periscope", "serve", "--config", file.name, "--port", str(self.port),
                                         "--http-port", str(self.http_port), *options], stderr=subprocess.DEVNULL)
        while self.process.poll() is None:
            with contextlib.suppress(OSError):
                self.open("/health")
                break
            time.sleep(0.02)
        self.start_s = time.perf_counter() - began

    def open(self, path: str, change: Any = None) -> Any:
        request = urllib.request.Request(f"http://127.0.0.1:{self.http_port}{path}",
                                         change and json.dumps(change).encode(), method="PUT" if change else "GET")
        return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)

    def cpu_s(self) -> float:
        with open(f"/proc/{self.process.pid}/stat") as stat:
            return sum(map(int, stat.read().split(")")[1].split()[11:13])) / os.sysconf("SC_CLK_TCK")

    def peak_mb(self) -> float:
        with open(f"/proc/{self.process.pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


@contextlib.contextmanager
def serving(site: dict[str, Any], record: bool = False) -> Iterator[Service]:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--record", folder, "--record-limit", "1GB", "--record-drop-oldest"] if record else []
        service = Service(folder, site, *options)
        try:
            yield service
        finally:
            service.process.kill()
            service.process.wait()


class Radio:
    """Sends noise. The samples of a message are encoded once, and only its other fields each time."""

    def __init__(self, port: int, subcarriers: int, pooled: int, integers: bool) -> None:
        def samples(planes: int) -> bytes:
            values = noise(planes, SYMBOLS, subcarriers)
            return bytes(((values.view(np.float32) * 3000).astype("<i2") if integers else values).tobytes())

        self.pool = [radio_pb2.Cpi(format=radio_pb2.CI16 if integers else radio_pb2.CF32, received=samples(ANTENNAS),
                                   streams=samples(STREAMS)).SerializeToString() for _ in range(pooled)]
        self.link = socket.create_connection(("127.0.0.1", port))
        self.link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.link.sendall(frame(radio_pb2.Uplink(hello=radio_pb2.Hello(sensor="bench")).SerializeToString()))
        self.reports: queue.Queue[float] = queue.Queue()
        self.sequence = self.plan_id = 0
        threading.Thread(target=self.listen, daemon=True).start()
        while not self.plan_id:
            time.sleep(0.01)

    def listen(self) -> None:
        replies = self.link.makefile("rb")
        with contextlib.suppress(OSError):
            while message := read_frame(replies):
                if message[0] >> 3 == radio_pb2.Downlink.REPORT_FIELD_NUMBER:
                    self.reports.put(time.perf_counter())
                else:
                    self.plan_id = radio_pb2.Downlink.FromString(message).plan.id or self.plan_id

    def send(self, link: socket.socket) -> None:
        fields = radio_pb2.Cpi(sequence=self.sequence, time_ns=round(self.sequence * DWELL_S * 1e9),
                               plan_id=self.plan_id, beam=self.sequence % BEAMS).SerializeToString()
        samples = self.pool[RNG.integers(len(self.pool))]
        head = b"\x12" + varint(len(fields) + len(samples)) + fields
        link.sendmsg([varint(len(head) + len(samples)), head, samples])
        self.sequence += 1

    def rate(self, scans: int) -> float:
        began = time.perf_counter()
        for _ in range(scans * BEAMS):
            self.send(self.link)
        return scans * BEAMS / ([self.reports.get(timeout=60) for _ in range(scans)][-1] - began)

    def bare_rate(self, scans: int) -> float:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            multiprocessing.Process(target=discard, args=(listener,), daemon=True).start()
            with socket.create_connection(listener.getsockname()) as link:
                began = time.perf_counter()
                for _ in range(scans * BEAMS):
                    self.send(link)
                link.shutdown(socket.SHUT_WR)
                link.recv(1)
                return scans * BEAMS / (time.perf_counter() - began)

    def latency(self, scans: int) -> str:
        waits = []
        for _ in range(scans):
            for _ in range(BEAMS):
                time.sleep(DWELL_S)
                self.send(self.link)
            sent = time.perf_counter()
            waits.append(max(0, self.reports.get(timeout=60) - sent) / GUARD_S)
        return "median {:.2f} and p99 {:.2f} guard times".format(*np.quantile(waits, [0.5, 0.99]))


def varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def discard(listener: socket.socket) -> None:
    link, buffer = listener.accept()[0], bytearray(1 << 20)
    while link.recv_into(buffer):
        pass


def throughput(radio: Radio, scans: int) -> str:
    service, bare = np.median([(radio.rate(scans), radio.bare_rate(scans)) for _ in range(7)][2:], axis=0)
    return f"{service:.0f} CPIs a second, {service / bare:.2f} of a socket that only discards ({bare:.0f})"


def watch_and_redesign(service: Service) -> None:
    """Asks what the dashboard asks, and moves a jammer every other second."""
    events = service.open("/api/sensors/bench/events")
    threading.Thread(target=lambda: all(events), daemon=True).start()
    for step in range(10**6):
        service.open("/api/sensors/bench/map").read()
        if step % 20 == 0:
            jammer = {"azimuth_deg": [35 + step % 7, 45], "elevation_deg": [15, 25], "limit_db": -30}
            service.open("/api/sensors/bench/regions", {"eavesdroppers": [], "jammers": [jammer]})
        time.sleep(0.1)


def main() -> None:
    with open(sys.argv[1]) as file:
        jmh = {run.get("params", {}).get("variant", "copy"): run["primaryMetric"]["score"] for run in json.load(file)}
    numpy_us = numpy_correlator_s() * 1e6
    for variant in ("paper vector", "adaptive vector", "paper scalar"):
        print(f"correlator, {variant}: {jmh[variant]:.1f} us, {numpy_us / jmh[variant]:.1f} times NumPy "
              f"({numpy_us:.0f} us), {jmh[variant] / jmh['copy']:.1f} times a copy ({jmh['copy']:.1f} us)")
    with serving({}) as service:
        print(f"healthy after {service.start_s:.1f} s")
        radio = Radio(service.port, 32, 300, False)
        print("default site:", throughput(radio, 1000))
        print("latency:", radio.latency(300))
        before = service.cpu_s()
        time.sleep(5)
        print(f"idle: {(service.cpu_s() - before) / 5:.1%} of a core")
    with serving({}, record=True) as service:
        radio = Radio(service.port, 32, 300, False)
        browser = multiprocessing.Process(target=watch_and_redesign, args=(service,), daemon=True)
        browser.start()
        radio.rate(1000)
        radio.latency(100)
        print("latency while redesigning, recording and being watched:", radio.latency(400))
        browser.kill()
    with serving(WHOLE_CARRIER) as service:
        print("whole carrier:", throughput(Radio(service.port, 3300, 12, True), 25), f"in {service.peak_mb():.0f} MB")


if __name__ == "__main__":
    main()
