"""A gRPC client with its default settings, which takes no message over 4 MB, and knows no more of
the service than the first release had."""

import socket
import struct
import time

import tarry_pb2 as pb
from harness import PATIENCE, Result, SharedServerTest, Status

MARK = "[cut to fit in one message]"


class DefaultClientTest(SharedServerTest):
    flags = ["--printed-value", "32M", "--output", "32M"]

    def whole(self, source: str) -> Result:
        result = self.evaluate(source)
        self.assertFalse(any(event.HasField("fragment") for event in result.events))
        return result

    def test_a_large_display_comes_as_plain_output(self) -> None:
        source = ("(import (tarry display))"
                  "(show-table (map (lambda (n) (list n (make-string 60 #\\x))) (iota 40000)))")
        result = self.whole(source)
        self.assert_ended(result, Status.STATUS_OK)
        self.assertIn("39999", result.output)
        pieces = self.evaluate(source, fragments=True).events[:-1]
        display = pb.Event.FromString(b"".join(e.fragment.data for e in pieces)).display
        self.assertEqual(display.text, result.output)
        self.assertIn("39999", display.data)

    def test_one_large_write(self) -> None:
        self.assertEqual(self.whole("(write-string (make-string 1500000 #\\x20AC))").output,
                         "€" * 1_500_000)

    def test_large_and_many_values(self) -> None:
        self.assertTrue(self.whole("(make-string 1500000 #\\x20AC)").value.endswith(MARK))
        many = self.whole("(apply values (make-list 5000 (make-string 1000 #\\x)))")
        values = many.outcome.values
        self.assertEqual(values[1000], f'"{"x" * 1000}"')
        self.assertTrue(values[-1].endswith(MARK))

    def test_a_long_error(self) -> None:
        for source in "(error (make-string 5000000 #\\x))", "x" * 5_000_000:
            self.assert_ended(self.whole(source), Status.STATUS_ERROR, "xxxx")

    def test_many_long_names(self) -> None:
        self.evaluate("".join(f"(define long{n}{'x' * 500_000} 0)" for n in range(10)))
        matches = self.call("Complete", source="long").matches
        self.assertEqual([name[:5] for name in matches], [f"long{n}" for n in range(6)])
        self.assertTrue(self.call("Describe", source="x" * 5_000_000).name.endswith(MARK))

    def test_an_idle_connection_may_be_pinged(self) -> None:
        """It speaks HTTP/2 itself, since a gRPC channel would quietly reconnect."""
        settings, ping, goaway, ack = 4, 6, 7, 1

        def frame(kind: int, flags: int = 0, payload: bytes = b"") -> bytes:
            return len(payload).to_bytes(3, "big") + struct.pack(">BBI", kind, flags, 0) + payload

        host, port = self.server.address.split(":")
        with socket.create_connection((host, int(port)), PATIENCE) as peer:
            frames = peer.makefile("rb")
            peer.sendall(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(settings)
                         + frame(settings, ack))
            for _ in range(6):
                peer.sendall(frame(ping, 0, bytes(8)))
                while (header := frames.read(9))[3:5] != bytes([ping, ack]):
                    self.assertNotEqual(header[3], goaway)
                    frames.read(int.from_bytes(header[:3], "big"))
                frames.read(8)
                time.sleep(0.6)
