#!/usr/bin/env python3
"""A controller for any surface that has a Python library. Fill in Surface.show().

    protoc -Iproto --python_out=src/examples proto/ris.proto
    python3 src/examples/controller.py
    ./periscope serve --config site.yaml    # with ris: {controller: "tcp://127.0.0.1:7420"}
"""
import argparse
import contextlib
import socket

import ris_pb2
from framing import frame, read_frame


class Surface:
    def show(self, pattern: ris_pb2.Pattern) -> None:
        """Sets every element, and returns once the surface has latched them. Raise if it fails.

        Element row * columns + column takes pattern.states[element] on a discrete surface, and
        otherwise pattern.phases_rad[element]. Columns run along +x, and rows upwards.
        """
        print(f"showing {len(pattern.phases_rad)} phases, the first {pattern.phases_rad[0]:+.2f} rad", flush=True)


def serve(link: socket.socket, surface: Surface) -> None:
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    commands, codebook = link.makefile("rb"), ris_pb2.Codebook()
    while (data := read_frame(commands)) is not None:
        command, error = ris_pb2.RisCommand.FromString(data), ""
        if command.HasField("load"):
            codebook = command.load
        elif command.select.plan_id != codebook.plan_id:
            error = "that codebook is not loaded"
        else:
            try:
                surface.show(codebook.patterns[command.select.beam])
            except Exception as failure:  # The service logs it, then connects and loads again.
                error = repr(failure)
        link.sendall(frame(ris_pb2.RisAck(id=command.id, error=error).SerializeToString()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=7420)
    options = parser.parse_args()

    surface = Surface()
    with socket.create_server((options.host, options.port)) as server:
        print(f"listening on port {server.getsockname()[1]}", flush=True)
        while True:
            with server.accept()[0] as link, contextlib.suppress(ConnectionError):
                serve(link, surface)


if __name__ == "__main__":
    main()
