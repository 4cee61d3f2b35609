"""Measures the service from outside, each figure against a baseline of the same run.

Run it through src/jmh/run, which sets its path.
"""
import contextlib
import importlib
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
import periscope
from framing import frame, read_frame
from periscope import _recording
from periscope._proto import radio_pb2

ANTENNAS, STREAMS, SYMBOLS, DWELL_S, GUARD_S = 15, 4, 64, 0.01, 0.01 * 76 / 140
WHOLE_CARRIER: dict[str, Any] = {"radio": {"subcarriers": 3300, "subcarrier_spacing_hz": 15e3},
                                 "scan": {"range_m": {"steps": 128}}}
WHOLE_MAP = {"ris": {"enabled": False}, "base_station": {"position_m": [0, 0, 25], "rx_elements": [1, 1]},
             "radio": {"subcarriers": 3276, "subcarrier_spacing_hz": 30e3, "symbols": 128, "guard_symbols": 0,
                       "symbol_s": 5e-4, "cyclic_prefix_s": 1.1e-5},
             "scan": {"range_m": {"from": 10, "to": 1500, "steps": 1800},
                      "range_rate_mps": {"from": -40, "to": 40, "steps": 220}}}
# A usual day's work: a leak, three strong fixed objects, phase noise and three drones.
SCENE = {"leak_db": 10, "radio": {"phase_noise_deg": 1},
         "scatterers": [{"position_m": at, "snr_db": 50} for at in ([-14, 48, 32], [25, 105, 42], [-6, 165, 52])],
         "targets": [{"position_m": at, "velocity_mps": [0, rate, 0], "snr_db": 30}
                     for at, rate in (([12, 70, 38], 9), ([-20, 130, 48], -14), ([30, 175, 55], -20))]}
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


FFT_LIBRARIES = {"NumPy": "numpy.fft", "SciPy": "scipy.fft", "MKL": "mkl_fft.interfaces.numpy_fft",
                 "FFTW": "pyfftw.interfaces.numpy_fft"}


def fft_libraries() -> dict[str, Any]:
    """Those that this Python has; conda-forge has them all."""
    found = {}
    for name, module in FFT_LIBRARIES.items():
        with contextlib.suppress(ImportError):
            found[name] = importlib.import_module(module)
    if "FFTW" in found:
        plans = importlib.import_module("pyfftw.interfaces.cache")
        plans.enable()
        plans.set_keepalive_time(600)
    return found


def bare_map_s(fft: Any) -> float:
    """The whole map's bare power by two padded FFTs, with no socket, clutter or tracker."""
    estimates, times = noise(128, 3276), []
    for _ in range(20):
        began = time.perf_counter()
        np.abs(fft.ifft(fft.ifft(estimates, 6144, axis=1)[:, :1843], 256, axis=0)) ** 2
        times.append(time.perf_counter() - began)
    return float(np.median(times))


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


def simulate(site: dict[str, Any], seconds: float, sample_format: str) -> list[tuple[int, bytes]]:
    """Returns the records of the scene, as the simulated radio sends it to this site."""
    with tempfile.TemporaryDirectory() as folder:
        service = Service(folder, site, "--record", folder)
        try:
            with open(f"{folder}/scene.yaml", "w") as file:
                json.dump(SCENE, file)
            subprocess.run(["./periscope", "simulate", "--to", f"127.0.0.1:{service.port}", "--scene", file.name,
                            "--config", f"{folder}/site.yaml", "--seconds", str(seconds), "--format", sample_format],
                           check=True, capture_output=True)
        finally:
            service.process.terminate()
            service.process.wait()
        [take] = periscope.read_recording(folder)
        return [record for segment in take.segments for record in _recording._records(segment)]


class Radio:
    """Sends recorded scans round and round, under their last plan. Only a CPI's small fields are encoded each time."""

    def __init__(self, port: int, records: list[tuple[int, bytes]], beams: int, dwell_s: float = DWELL_S) -> None:
        plan = radio_pb2.BeamPlan.FromString([data for kind, data in records if kind == _recording.PLAN][-1])
        cpis = [radio_pb2.Uplink.FromString(data).cpi for kind, data in records if kind == _recording.CPI]
        cpis = [cpi for cpi in cpis if cpi.plan_id == plan.id or beams == 1]
        cpis = cpis[-cpis[0].beam % beams:]
        self.pool = [radio_pb2.Cpi(format=cpi.format, received=cpi.received, received_scale=cpi.received_scale,
                                   streams=cpi.streams, streams_scale=cpi.streams_scale).SerializeToString()
                     for cpi in cpis[:len(cpis) // beams * beams]]
        self.link = socket.create_connection(("127.0.0.1", port))
        self.link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        hello = radio_pb2.Hello(sensor="bench", own_plans=True)
        for message in (radio_pb2.Uplink(hello=hello), radio_pb2.Uplink(plan=plan)):
            self.link.sendall(frame(message.SerializeToString()))
        self.reports: queue.Queue[float] = queue.Queue()
        self.sequence, self.plan_id, self.beams, self.dwell_s = 0, plan.id, beams, dwell_s
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self) -> None:
        replies = self.link.makefile("rb")
        with contextlib.suppress(OSError):
            while message := read_frame(replies):
                if message[0] >> 3 == radio_pb2.Downlink.REPORT_FIELD_NUMBER:
                    self.reports.put(time.perf_counter())
                elif reason := radio_pb2.Downlink.FromString(message).refusal.reason:
                    raise RuntimeError(reason)

    def send(self, link: socket.socket) -> None:
        fields = radio_pb2.Cpi(sequence=self.sequence, time_ns=round(self.sequence * self.dwell_s * 1e9),
                               plan_id=self.plan_id, beam=self.sequence % self.beams).SerializeToString()
        samples = self.pool[self.sequence % len(self.pool)]
        head = b"\x12" + varint(len(fields) + len(samples)) + fields
        link.sendmsg([varint(len(head) + len(samples)), head, samples])
        self.sequence += 1

    def rate(self, scans: int) -> float:
        began = time.perf_counter()
        for _ in range(scans * self.beams):
            self.send(self.link)
        return scans * self.beams / ([self.reports.get(timeout=60) for _ in range(scans)][-1] - began)

    def bare_rate(self, scans: int) -> float:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            multiprocessing.Process(target=discard, args=(listener,), daemon=True).start()
            with socket.create_connection(listener.getsockname()) as link:
                began = time.perf_counter()
                for _ in range(scans * self.beams):
                    self.send(link)
                link.shutdown(socket.SHUT_WR)
                link.recv(1)
                return scans * self.beams / (time.perf_counter() - began)

    def latency(self, scans: int) -> str:
        waits = []
        for _ in range(scans):
            for _ in range(self.beams):
                time.sleep(DWELL_S)
                self.send(self.link)
            sent = time.perf_counter()
            waits.append(max(0, self.reports.get(timeout=60) - sent) / GUARD_S)
        return "median {:.2f}, p99 {:.2f} and p99.9 {:.2f} guard times".format(*np.quantile(waits, [0.5, 0.99, 0.999]))


def varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def discard(listener: socket.socket) -> None:
    link, buffer = listener.accept()[0], bytearray(1 << 20)
    while link.recv_into(buffer):
        pass


def rate_and_cpu_ms(service: Service, radio: Radio, scans: int) -> tuple[float, float]:
    """The sender shares the cores, so the service's own time for a CPI says more than its rate."""
    before = service.cpu_s()
    rate = radio.rate(scans)
    return rate, (service.cpu_s() - before) * 1e3 / (scans * radio.beams)


def throughput(service: Service, radio: Radio, scans: int) -> str:
    rounds = [(*rate_and_cpu_ms(service, radio, scans), radio.bare_rate(scans)) for _ in range(7)]
    rate, cpu_ms, bare = np.median(rounds[2:], axis=0)
    return (f"{rate:.0f} CPIs a second at {cpu_ms:.2f} ms of CPU each, "
            f"{rate / bare:.2f} of a socket that only discards ({bare:.0f})")


def whole_map(service: Service, radio: Radio) -> str:
    libraries = fft_libraries()
    rounds = [(*rate_and_cpu_ms(service, radio, 80), *map(bare_map_s, libraries.values())) for _ in range(5)]
    rate, cpu_ms, *bare_s = np.median(rounds[2:], axis=0)
    ratios = ", ".join(f"{rate * seconds:.2f} of {name}" for name, seconds in zip(libraries, bare_s))
    return f"{rate:.0f} CPIs a second at {cpu_ms:.0f} ms of CPU each, {ratios}"


def watch_and_redesign(service: Service) -> None:
    """Asks what the dashboard asks, and moves another sensor's jammer every other second."""
    other = periscope.connect(port=service.port, sensor="other")
    events = service.open("/api/sensors/bench/events")
    threading.Thread(target=lambda: all(events), daemon=True).start()
    for step in range(10**6):
        service.open("/api/sensors/bench/map?beam=all").read()
        if step % 20 == 0:
            jammer = {"azimuth_deg": [35 + step % 7, 45], "elevation_deg": [15, 25], "limit_db": -30}
            service.open("/api/sensors/other/regions", {"eavesdroppers": [], "jammers": [jammer]})
        time.sleep(0.1)
    other.close()


def main() -> None:
    with open(sys.argv[1]) as file:
        jmh = {run.get("params", {}).get("variant", "copy"): run["primaryMetric"]["score"] for run in json.load(file)}
    numpy_us = numpy_correlator_s() * 1e6
    for variant in ("paper vector", "adaptive vector", "paper scalar"):
        print(f"correlator, {variant}: {jmh[variant]:.1f} us, {numpy_us / jmh[variant]:.1f} times NumPy "
              f"({numpy_us:.0f} us), {jmh[variant] / jmh['copy']:.1f} times a copy ({jmh['copy']:.1f} us)")
    scans = simulate({}, 8, "cf32")
    with serving({}) as service:
        radio = Radio(service.port, scans, 6)
        print(f"default site, healthy after {service.start_s:.1f} s:", throughput(service, radio, 600))
        print("latency:", radio.latency(3000))
        before = service.cpu_s()
        time.sleep(5)
        print(f"idle: {(service.cpu_s() - before) / 5:.1%} of a core")
    with serving({}, record=True) as service:
        radio = Radio(service.port, scans, 6)
        radio.rate(2000)
        browser = multiprocessing.Process(target=watch_and_redesign, args=(service,), daemon=True)
        browser.start()
        radio.latency(100)
        print("latency while redesigning, recording and being watched:", radio.latency(1000))
        browser.kill()
    steered: dict[str, Any] = {**WHOLE_CARRIER, "beams": {"method": "steer"}}
    scans = simulate(steered, 0.4, "ci16")
    with serving(steered) as service:
        radio = Radio(service.port, scans, 6)
        print("whole carrier:", throughput(service, radio, 20), f"in {service.peak_mb():.0f} MB")
    scans = simulate(WHOLE_MAP, 4, "cf32")
    with serving(WHOLE_MAP) as service:
        radio = Radio(service.port, scans, 1, 0.064)
        print(f"whole map, healthy after {service.start_s:.1f} s:", whole_map(service, radio))


if __name__ == "__main__":
    main()
