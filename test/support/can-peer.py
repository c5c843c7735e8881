"""A CAN node on python-can's SLCAN interface. Each line on stdin is JSON: frames to repeat. Frames that it hears go to stdout."""

import json
import sys
import threading
import time

import can

bus = can.Bus(interface="slcan", channel=sys.argv[1], bitrate=250000, sleep_after_open=0)
repeated = []


def speak():
    while True:
        for id, extended, data in list(repeated):
            bus.send(can.Message(arbitration_id=id, is_extended_id=extended, data=bytes.fromhex(data)))
        time.sleep(0.02)


def listen():
    while True:
        frame = bus.recv(0.1)
        if frame:
            print(json.dumps([frame.arbitration_id, frame.is_extended_id, frame.data.hex()]), flush=True)


for work in (speak, listen):
    threading.Thread(target=work, daemon=True).start()
print("null", flush=True)
for line in sys.stdin:
    repeated[:] = json.loads(line)
