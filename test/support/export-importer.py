"""Drives an FMU's binary through ctypes. Takes the folder that it is unpacked in, and a job as JSON on stdin."""
import ctypes as C
import json
import pathlib
import sys
import xml.etree.ElementTree as ET

job = json.load(sys.stdin)
root = ET.parse(sys.argv[1] + "/modelDescription.xml").getroot()
library = C.CDLL(f"{sys.argv[1]}/binaries/linux64/{root.find('CoSimulation').get('modelIdentifier')}.so")
resources = pathlib.Path(sys.argv[1], "resources").as_uri()
variables = list(root.iter("ScalarVariable"))
period = float(root.find("DefaultExperiment").get("stepSize"))
logged = []


def references(causality, kind):
    chosen = [v for v in variables if v.get("causality") == causality and v[0].tag == kind]
    return (C.c_uint * len(chosen))(*[int(v.get("valueReference")) for v in chosen]), C.c_size_t(len(chosen))


@C.CFUNCTYPE(None, C.c_void_p, C.c_char_p, C.c_int, C.c_char_p, C.c_char_p)
def logger(environment, name, status, category, message):
    logged.append(message.decode())


def instantiate(guid):
    callbacks = (C.c_void_p * 5)(C.cast(logger, C.c_void_p))
    library.fmi2Instantiate.restype = C.c_void_p
    return library.fmi2Instantiate(b"rig", 1, guid.encode(), resources.encode(), callbacks, 0, 0)


def attempt(name, *arguments):
    return getattr(library, "fmi2" + name)(instance, *arguments)


def call(name, *arguments):
    assert attempt(name, *arguments) == 0, (name, logged)


def put(row):
    call("SetReal", *references("input", "Real"), (C.c_double * len(row))(*row))


def get(kind, element):
    at, count = references("output", kind)
    values = (element * count.value)()
    call("Get" + kind, at, count, values)
    return list(values)


def advance(rows, time):
    results = []
    size = period * job["periods"]
    for row in rows:
        put(row)
        call("DoStep", C.c_double(time), C.c_double(size), 0)
        time += size
        results.append(get("Real", C.c_double) + get("Boolean", C.c_int))
    return results, time


assert not instantiate("another model")
instance = C.c_void_p(instantiate(root.get("guid")))
assert attempt("DoStep", C.c_double(0), C.c_double(period), 0) == 3
call("SetupExperiment", 0, C.c_double(0), C.c_double(7.3), 0, C.c_double(0))
call("EnterInitializationMode")
put(job["rows"][0])
initial = get("Real", C.c_double)
call("ExitInitializationMode")
first, time = advance(job["rows"][:7], 7.3)

state, copy, size = C.c_void_p(), C.c_void_p(), C.c_size_t()
call("GetFMUstate", C.byref(state))
call("SerializedFMUstateSize", state, C.byref(size))
saved = C.create_string_buffer(size.value)
call("SerializeFMUstate", state, saved, size)
call("FreeFMUstate", C.byref(state))
second, _ = advance(job["rows"][7:], time)
call("Reset")
call("DeSerializeFMUstate", saved, size, C.byref(copy))
call("SetFMUstate", copy)
call("FreeFMUstate", C.byref(copy))
again, _ = advance(job["rows"][7:], time)
call("Terminate")
attempt("FreeInstance")

print(json.dumps({
    "initial": initial,
    "rows": first + second,
    "replayed": first + again,
    "logged": logged,
    "period": period,
    "names": [v.get("name") for v in variables],
    "units": [v[0].get("unit") for v in variables],
    "missing": [name for name in job["functions"] if not hasattr(library, "fmi2" + name)],
}))
