"""Decodes frames with canmatrix. Takes a DBC file, and on stdin [[frame name, hex data], ...]; prints raw and physical values."""

import json
import sys

import canmatrix.formats

matrix = canmatrix.formats.loadp_flat(sys.argv[1])
decoded = (matrix.frame_by_name(name).decode(bytearray.fromhex(data)) for name, data in json.load(sys.stdin))
print(json.dumps([{name: [one.raw_value, float(one.phys_value)] for name, one in signals.items()} for signals in decoded]))
