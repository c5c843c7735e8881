"""A Modbus bench on pymodbus. Each line on stdin is a JSON order, answered by one on stdout."""

import asyncio
import json
import struct
import sys

from pymodbus.datastore import ModbusServerContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.framer.socket_framer import ModbusSocketFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer

UNIT = 7
HEARTBEAT, ENABLE, WATCHDOG, STATUS = 3, 10, 11, 12
READ_DISCRETE, READ_INPUT, WRITES, COILS = 2, 4, (6, 16), (1, 5, 15)


class Device:
    """The registers that modbus-rig.js maps, with a plant that adds and subtracts."""

    def __init__(self):
        self.holding = [0] * 16
        self.holding[STATUS] = 0x100  # A bit outside the trip mask.
        self.history, self.beats = [], []
        self.coils, self.writes = [False] * 16, []
        self.refusing = False

    def inputs(self):
        a, low, high = self.holding[:3]
        a, b = struct.unpack(">hf", struct.pack(">3H", a, high, low))
        return [a / 100, b]

    def validate(self, function, address, count=1):
        if function in WRITES and self.refusing and address < HEARTBEAT:
            return False
        return address + count <= (24 if function == READ_INPUT else len(self.holding))

    def getValues(self, function, address, count=1):
        if function in COILS:
            return self.coils[address : address + count]
        if function == READ_DISCRETE:  # Each follows the coil below it.
            return ([False] + self.coils)[address : address + count]
        if function != READ_INPUT:
            return self.holding[address : address + count]
        a, b = self.inputs()
        image = struct.pack(">f16xi16xH6x", a + b, round((a - b) * 1000), round((a + 50) * 100))
        return list(struct.unpack_from(f">{count}H", image, 2 * address))

    def setValues(self, function, address, values):
        self.writes.append([function, address, *map(int, values)])
        if function in COILS:
            self.coils[address : address + len(values)] = values
            return
        self.holding[address : address + len(values)] = values
        self.history.append({"inputs": self.inputs(), "enabled": self.holding[ENABLE] == 1})
        if address <= HEARTBEAT < address + len(values):
            self.beats.append(self.holding[HEARTBEAT])


async def serve(device, framing, path=None):
    context = ModbusServerContext(slaves={UNIT: device, UNIT + 1: device}, single=False)
    framer = ModbusRtuFramer if framing == "rtu" else ModbusSocketFramer
    if path:
        server = ModbusSerialServer(context, framer, port=path, baudrate=115200)
        await server.start()
        return server, None
    server = ModbusTcpServer(context, framer, address=("127.0.0.1", 0))
    server.task = asyncio.create_task(server.serve_forever())
    await server.serving
    return server, server.server.sockets[0].getsockname()[1]


async def main():
    servers = []
    while line := await asyncio.to_thread(sys.stdin.readline):
        order, port = json.loads(line), None
        if "serve" in order:
            device = Device()
            server, port = await serve(device, **order["serve"])
            servers.append(server)
        if "trip" in order:
            device.holding[STATUS] |= 2
        if "refuse" in order:
            device.refusing = True
        state = {"history": device.history, "beats": device.beats, "writes": device.writes, "watchdogMs": 10 * device.holding[WATCHDOG]}
        print(json.dumps({"port": port, **state}), flush=True)


asyncio.run(main())
