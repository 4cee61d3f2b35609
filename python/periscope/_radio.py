"""A connection to a running service: as a radio, or as a watcher."""
import os
import queue
import selectors
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from typing import Generic, NoReturn, TypeVar

import numpy as np
from google.protobuf.message import DecodeError
from numpy.typing import ArrayLike

from ._errors import PeriscopeError, Refused
from ._framing import Frames, frame
from ._messages import Plan, Report, plan_of, report_of
from ._proto import radio_pb2

T = TypeVar("T")
READ_BYTES = 1 << 16
PATIENCE_S = 30.0


class _Link:
    """A socket that one thread may write while another reads, which a TLS socket does not allow by itself."""

    def __init__(self, host: str, port: int, tls: ssl.SSLContext | None, hello: radio_pb2.Hello) -> None:
        try:
            plain = socket.create_connection((host, port), PATIENCE_S)
            plain.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            plain.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            self._socket = tls.wrap_socket(plain, server_hostname=host) if tls else plain
        except OSError as failure:
            raise PeriscopeError(f"cannot connect to {host}:{port}: {failure}; is `periscope serve` running?") from failure
        self._socket.setblocking(False)
        self._lock = threading.Lock()
        self._closed = False
        self.send(radio_pb2.Uplink(hello=hello))

    def send(self, message: radio_pb2.Uplink) -> None:
        left = memoryview(frame(message.SerializeToString()))
        while left:
            try:
                with self._lock:
                    left = left[self._socket.send(left):]
            except (BlockingIOError, ssl.SSLWantWriteError, ssl.SSLWantReadError):
                self._wait(selectors.EVENT_WRITE)
            except OSError as failure:
                raise PeriscopeError(f"the service has closed the connection: {failure}") from failure

    def messages(self) -> Iterator[radio_pb2.Downlink]:
        """Yields until either end closes."""
        frames = Frames()
        while not self._closed:
            try:
                with self._lock:
                    data = self._socket.recv(READ_BYTES)
            except (BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError):
                self._wait(selectors.EVENT_READ)
                continue
            if not data:
                return
            yield from map(radio_pb2.Downlink.FromString, frames.feed(data))

    def finish(self) -> None:
        # A TLS socket's own shutdown would stop decrypting what still comes.
        socket.socket.shutdown(self._socket, socket.SHUT_WR)

    def close(self) -> None:
        self._closed = True
        self._socket.close()

    def _wait(self, event: int) -> None:
        with selectors.DefaultSelector() as selector:
            try:
                selector.register(self._socket, event)
            except ValueError:  # Closed meanwhile, which the next call finds.
                return
            selector.select(0.2)


class _Inbox(Generic[T]):
    """What has come of one kind. None marks the connection's end."""

    def __init__(self) -> None:
        self.items: "queue.SimpleQueue[T | Exception | None]" = queue.SimpleQueue()

    def take(self, timeout_s: float) -> T | None:
        try:
            item = self.items.get(timeout=timeout_s)
        except queue.Empty:
            raise TimeoutError(f"nothing came from the service within {timeout_s} s") from None
        if isinstance(item, Exception):
            raise item
        if item is None:
            self.items.put(None)
        return item


class Radio:
    """One radio's connection; `connect` makes it. Replies are gathered in the background."""

    def __init__(self, link: _Link) -> None:
        self._link = link
        self._reports = _Inbox[Report]()
        self._ready = _Inbox[tuple[int, int]]()
        self._planned = threading.Condition()
        self._plan: Plan | None = None
        self._last_failure: Exception | None = None
        self._last_reports: list[Report] = []
        self._over = self._finished = False
        self._sequence = self._channels_id = 0
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def plan(self) -> Plan:
        """The newest plan."""
        return self._await_plan(False, PATIENCE_S)

    def settled_plan(self, timeout_s: float = PATIENCE_S) -> Plan:
        """Waits for the best plan for the last channels that were sent."""
        return self._await_plan(True, timeout_s)

    def send(self, received: ArrayLike, streams: ArrayLike | None = None, *, time_ns: int | None = None, beam: int = 0,
             plan: Plan | None = None) -> int:
        """Sends one CPI as [antenna, symbol, subcarrier], and returns its sequence number.

        `streams` is what was sent, `time_ns` the time of the first symbol (or else now), and `plan` the one that was
        on the air. With a surface, name the plan: the newest may have come after the CPI was made.
        """
        _require_shape("received", np.shape(received), self.plan.cpi_shape)
        if streams is not None and self.plan.cpi_shape:
            _require_shape("streams", np.shape(streams), (len((plan or self.plan).stream_shares), *self.plan.cpi_shape[1:]))
        self._sequence += 1
        self._link.send(radio_pb2.Uplink(cpi=radio_pb2.Cpi(
            sequence=self._sequence, time_ns=time.time_ns() if time_ns is None else int(time_ns), beam=beam,
            plan_id=(plan or self.plan).id, received=_complex_bytes(received),
            streams=b"" if streams is None else _complex_bytes(streams))))
        return self._sequence

    def send_channels(self, channels: ArrayLike) -> None:
        """Sends the users' channels as [user, antenna, subcarrier]. A new plan follows."""
        self._channels_id += 1
        self._link.send(radio_pb2.Uplink(channels=radio_pb2.UserChannels(
            id=self._channels_id, users=len(np.asarray(channels)), channels=_complex_bytes(channels))))

    def next_report(self, timeout_s: float = PATIENCE_S) -> Report:
        """Returns the next scan's report. Raises `Refused` in its turn for each message that was turned down."""
        return self._reports.take(timeout_s) or self._closed()

    def next_beam(self, timeout_s: float = PATIENCE_S) -> tuple[int, int]:
        """Waits until a surface with a controller shows the next beam, and returns the plan's id and the beam."""
        return self._ready.take(timeout_s) or self._closed()

    def finish(self) -> list[Report]:
        """Says that no more will be sent, and returns the reports that were not taken yet.

        After a `Refused`, calling it again goes on, and no report is lost.
        """
        if not (self._over or self._finished):
            self._link.finish()
        self._finished = True
        while report := self._reports.take(PATIENCE_S):
            self._last_reports.append(report)
        self.close()
        return self._last_reports

    def close(self) -> None:
        self._link.close()

    def __enter__(self) -> "Radio":
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def _await_plan(self, settled: bool, timeout_s: float) -> Plan:
        def wanted() -> Plan | None:
            plan = self._plan
            return plan if plan and (not settled or (plan.settled and plan.channels_id == self._channels_id)) else None

        with self._planned:
            if not self._planned.wait_for(lambda: wanted() or self._over, timeout_s):
                cause = f": {self._last_failure}" if self._last_failure else ""
                raise TimeoutError(f"no plan came within {timeout_s} s{cause}")
            return wanted() or self._closed()

    def _closed(self) -> NoReturn:
        raise self._last_failure or PeriscopeError("the service has closed the connection; does it expect TLS?")

    def _listen(self) -> None:
        try:
            for message in self._link.messages():
                self._file(message)
        except (OSError, DecodeError, PeriscopeError) as failure:
            self._last_failure = self._last_failure or PeriscopeError(f"the connection to the service broke: {failure}")
            self._reports.items.put(self._last_failure)
        finally:
            with self._planned:
                self._over = True
                self._planned.notify_all()
            self._reports.items.put(None)
            self._ready.items.put(None)

    def _file(self, message: radio_pb2.Downlink) -> None:
        if message.HasField("report"):
            self._reports.items.put(report_of(message.report))
        elif message.HasField("refusal"):
            self._last_failure = Refused(message.refusal.reason, message.refusal.sequence)
            self._reports.items.put(self._last_failure)
        elif message.HasField("ready"):
            self._ready.items.put((message.ready.plan_id, message.ready.beam))
        elif message.HasField("plan"):
            with self._planned:
                self._plan = plan_of(message.plan)
                self._planned.notify_all()


def connect(host: str = "127.0.0.1", port: int = 7410, *, sensor: str = "python", token: str | None = None,
            tls: ssl.SSLContext | None = None, simulated: bool = False) -> Radio:
    """Connects as a radio, and returns once the first plan is there. The token defaults to $PERISCOPE_TOKEN."""
    radio = Radio(_Link(host, port, tls, radio_pb2.Hello(sensor=sensor, token=_token(token), simulated=simulated)))
    try:
        radio.plan
    except BaseException:
        radio.close()
        raise
    return radio


def watch(sensor: str, host: str = "127.0.0.1", port: int = 7410, *, token: str | None = None,
          tls: ssl.SSLContext | None = None) -> Iterator[Report]:
    """Yields a sensor's reports as they come, or with "fused" the joint picture's. It connects at the first `next`."""
    link = _Link(host, port, tls, radio_pb2.Hello(watch=sensor, token=_token(token)))
    try:
        for message in link.messages():
            if message.HasField("refusal"):
                raise Refused(message.refusal.reason)
            yield report_of(message.report)
    finally:
        link.close()


def _token(given: str | None) -> str:
    return os.environ.get("PERISCOPE_TOKEN", "") if given is None else given


def _require_shape(name: str, shape: tuple[int, ...], wanted: tuple[int, ...]) -> None:
    """Axes may be joined or split, but not swapped. The service itself refuses a wrong size."""
    ends, wanted_ends = ({1, *np.cumprod(lengths).tolist()} for lengths in (shape, wanted))
    if wanted and max(ends) == max(wanted_ends) and not (ends <= wanted_ends or wanted_ends <= ends):
        raise Refused(f"{name} has the shape {shape}, and the site's is {wanted}, with the subcarriers last; transpose it")


def _complex_bytes(samples: ArrayLike) -> bytes:
    array = np.asarray(samples)
    if not np.iscomplexobj(array):
        raise TypeError(f"samples must be complex, not {array.dtype}; join I and Q as i + 1j * q")
    return array.astype("<c8", copy=False).tobytes()
