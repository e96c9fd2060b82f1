"""The signal: a relay on loopback to the test's own server, which can be cut in several ways."""

import contextlib
import socket
import socketserver
import threading


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, server_port):
        super().__init__(("127.0.0.1", 0), _Connection)
        self.server_port = server_port
        self.is_up = True
        # Each is called with the start of a request, and says whether to drop its connection.
        self.refuses = self.cuts_request = self.loses_answer = never
        self.drops, self.requests = [], []
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.server_address[1]}"


class _Connection(socketserver.BaseRequestHandler):
    def handle(self):
        self.is_answer_lost = False
        with socket.create_connection(("localhost", self.server.server_port)) as self.onward:
            answering = threading.Thread(target=self._pass_answers, daemon=True)
            answering.start()
            with contextlib.suppress(OSError):
                self._pass_requests()
            self._hang_up()
            answering.join()

    def _pass_requests(self):
        relay = self.server
        while (data := self.request.recv(65536)) and relay.is_up:
            if data.startswith((b"GET /", b"POST /")):
                relay.requests.append(data.split()[1].decode())
            if data.startswith(b"POST ") and relay.refuses(data):
                return
            if data.startswith(b"POST ") and relay.cuts_request(data):
                while len(data) < 20_000 and (more := self.request.recv(20_000)):
                    data += more
                self.onward.sendall(data[:20_000])
                relay.drops.append("request")
                return
            self.is_answer_lost |= data.startswith(b"POST ") and relay.loses_answer(data)
            self.onward.sendall(data)

    def _pass_answers(self):
        with contextlib.suppress(OSError):
            while data := self.onward.recv(65536):
                if self.is_answer_lost:
                    self.server.drops.append("answer")
                    break
                self.request.sendall(data)
        self._hang_up()

    def _hang_up(self):
        for end in (self.request, self.onward):
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


def to(address):
    return lambda opening: address.encode() in opening.partition(b"\r\n")[0]


def never(opening):
    return False
