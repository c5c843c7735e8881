#!/usr/bin/env python3
"""A toy oven that speaks Tiptoe's line protocol on loopback TCP."""

import argparse
import binascii
import math
import random
import re
import select
import signal
import socket
import sys
import time

INPUTS = {"heater": (0, 100), "fan": (0, 100)}
OUTPUTS = ["temperature"]
STEP_SECONDS = 0.1  # Must agree with the campaign's samplePeriodMs.
LONGEST_LINE = 4096


class Plant:
    """Put your own rig or model here. No method may block: the watchdog shares their thread."""

    IDLE = [20, 60]
    TRIP_CELSIUS = 170

    def __init__(self):
        self.inputs = self.IDLE
        self.temperature = self.settled()

    def settled(self):
        heater, fan = self.inputs
        return 20 + 1.8 * heater / (1 + 0.01 * fan)

    def advance(self, seconds):
        self.temperature += (self.settled() - self.temperature) * (1 - math.exp(-seconds / 0.25))

    def apply(self, inputs):
        self.inputs = inputs

    def measure(self):
        """The inputs really in effect, then the outputs; math.nan for an output that failed."""
        return [*self.inputs, random.gauss(self.temperature, 0.2)]

    def go_safe(self, safe_point):
        # The host's safe point is not trusted once the oven is over its limit.
        self.apply(safe_point if safe_point and not self.fault() else self.IDLE)

    def fault(self):
        # This way round, so that a sensor which gives NaN trips too.
        return None if self.temperature <= self.TRIP_CELSIUS else f"temperature above {self.TRIP_CELSIUS} C"


class Refusal(Exception):
    pass


def parse_inputs(words):
    if len(words) > len(INPUTS):
        raise Refusal("too many values")
    for i, (name, (low, high)) in enumerate(INPUTS.items()):
        try:
            value = float(words[i])
        except (IndexError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            raise Refusal(f"{name} needs a finite number")
        if not low <= value <= high:
            raise Refusal(f"{name} is out of range")
    return [float(word) for word in words]


def frame(payload):
    return b"%s*%04X" % (payload, binascii.crc_hqx(payload, 0xFFFF))


class Bench:
    def __init__(self, plant, step):
        self.plant, self.step = plant, step
        self.armed = self.timed_out = False
        self.safe_point = self.trip = self.watchdog_seconds = self.last_request = self.last_reply = None
        self.now = self.fed_at = time.monotonic()

    def disarm(self):
        self.armed = self.timed_out = False
        self.plant.go_safe(self.safe_point)

    def poll(self):
        if not self.step:
            then, self.now = self.now, time.monotonic()
            self.plant.advance(self.now - then)
            if self.armed and self.now - self.fed_at >= self.watchdog_seconds:
                self.disarm()
                self.timed_out = True
        if not self.trip:
            self.trip = self.plant.fault()
            if self.trip:
                self.disarm()

    def answer(self, verb="", *words):
        self.poll()  # A SET that comes too late must not revive the watchdog.
        if verb == "HELLO":
            clock = "step" if self.step else "real"
            return f"BENCH 1 clock={clock} in={','.join(INPUTS)} out={','.join(OUTPUTS)}"
        if verb == "SAFE":
            self.disarm()  # OK even when tripped, since nothing else tells the host that the rig is safe.
        elif self.trip:
            return f"TRIP {self.trip}"
        elif verb == "GET":
            return "VAL " + " ".join(str(value) for value in self.plant.measure())
        elif verb == "ARM":
            if not words or not words[0].isdigit() or not 0 < int(words[0]) < 2**31:
                raise Refusal("bad watchdog time")
            self.safe_point = parse_inputs(words[1:])
            self.watchdog_seconds, self.fed_at = int(words[0]) / 1000, self.now
            self.armed, self.timed_out = True, False
        elif verb == "SET":
            if not self.armed:
                return "TRIP the watchdog ran out" if self.timed_out else "ERR not armed"
            self.plant.apply(parse_inputs(words))
            self.fed_at = self.now
            if self.step:
                self.plant.advance(STEP_SECONDS)
        else:
            raise Refusal("unknown request")
        return "OK"

    def reply_to(self, line):
        match = re.fullmatch(rb"((\d{1,5}) ([ -~]*))(\*[0-9A-F]{4})\r?", line)
        if not match or len(line) > LONGEST_LINE:
            return b""
        request, seq, body, crc = match.groups()
        if frame(request) != request + crc or int(seq) > 65535:
            return b""
        # A repeat means that our reply was lost, so the request has been carried out already.
        if request != self.last_request:
            try:
                reply = self.answer(*body.decode().split())
            except Refusal as refusal:
                reply = f"ERR {refusal}"
            self.last_request = request
            self.last_reply = frame(seq + b" " + reply.encode("ascii", "replace")) + b"\n"
        return self.last_reply


def serve(bench, server):
    host, pending = None, b""
    while True:
        ready, _, _ = select.select([server, host] if host else [server], [], [], 0.005)
        bench.poll()
        if server in ready:
            # The newest connection wins: a host that lost its link comes back to send SAFE.
            if host:
                host.close()
            host, pending, bench.last_request = server.accept()[0], b"", None
            host.setblocking(False)  # A host that stops reading must not stall the watchdog.
            host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        elif ready:
            try:
                received = host.recv(4096)
                *lines, pending = (pending + received).split(b"\n")
                pending = pending[: LONGEST_LINE + 1]  # Bounded, yet still seen to be too long.
                for line in lines:
                    host.sendall(bench.reply_to(line))
            except (ConnectionError, BlockingIOError):
                received = b""
            if not received:
                host.close()
                host = None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=5025, help="5025 by default; 0 picks a free one")
    parser.add_argument("--step", action="store_true", help="advance one sample per SET, with no watchdog")
    options = parser.parse_args()
    try:
        server = socket.create_server(("127.0.0.1", options.port))
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot listen on port {options.port}: {error}")
    bench = Bench(Plant(), options.step)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        print(f"Listening on tcp://127.0.0.1:{server.getsockname()[1]}", file=sys.stderr, flush=True)
        serve(bench, server)
    except KeyboardInterrupt:
        pass
    finally:
        bench.disarm()


if __name__ == "__main__":
    main()
