"""A network that can be made to fail, for the tests and for the soak."""

import socket
import threading
from contextlib import suppress
from typing import Protocol


class Listening(Protocol):
    address: str


class Relay:
    """Passes connections on to a server, and can cut them as a failing network would."""

    def __init__(self, server: Listening) -> None:
        self.target = ("127.0.0.1", int(server.address.split(":")[1]))
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        self.sockets: list[socket.socket] = []
        # If set, it cuts once when this many more bytes have passed, and is then None again.
        self.cut_after_bytes: int | None = None
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self) -> None:
        with suppress(OSError):
            while True:
                client = self.listener.accept()[0]
                try:
                    ends = [client, socket.create_connection(self.target)]
                except ConnectionError:  # The server may be restarting.
                    client.close()
                    continue
                self.sockets += ends
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self.copy, args=pair, daemon=True).start()

    def copy(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            while data := source.recv(65536):
                sink.sendall(data)
                if (left := self.cut_after_bytes) is not None:
                    self.cut_after_bytes = left - len(data) if left > len(data) else None
                    if left <= len(data):
                        self.cut()
            sink.shutdown(socket.SHUT_WR)

    def cut(self) -> None:
        sockets, self.sockets = self.sockets, []
        for end in sockets:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def close(self) -> None:
        self.listener.shutdown(socket.SHUT_RDWR)
        self.listener.close()
        self.cut()
