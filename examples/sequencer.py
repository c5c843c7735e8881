"""Drives Tiptoe from a test sequencer: check the bench, run one unit within a time slot, export the results.

    python sequencer.py SETTINGS.json FOLDER SERIAL [--seconds 3600] [--tiptoe "node bin/tiptoe.mjs"]

Ends with 0 if the unit has a model and the bench was read back as safe. Needs only the standard library.
"""
import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

READ_BACK = ("confirmed", "safe-point")

parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
parser.add_argument("settings", type=Path)
parser.add_argument("folder", type=Path, help="a new folder for this unit")
parser.add_argument("serial")
parser.add_argument("--seconds", type=float, default=3600, help="the time slot; the initial sections always run")
parser.add_argument("--tiptoe", default="tiptoe", help="the command, if it is not on the path")
args = parser.parse_args()
program, *options = shlex.split(args.tiptoe, posix=os.name != "nt")
TIPTOE = [shutil.which(program) or program, *options]


def start(*words):
    """Results come on standard output. Progress and messages go to this script's standard error."""
    return subprocess.Popen([*TIPTOE, *map(str, words)], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)


def result_of(process):
    text = process.communicate()[0]
    return json.loads(text) if text else {}


def succeeds(*words):
    process = start(*words)
    process.communicate()
    return process.returncode == 0


def watch(run):
    """Returns when the run has ended, or its time slot is used up."""
    armed_at = None
    while run.poll() is None:
        status = result_of(start("status", args.folder, "--json")) if args.folder.exists() else {}
        if status.get("armed"):
            armed_at = armed_at or time.monotonic()
            print(f"{status['state']}: {status['sections']} sections", flush=True)
            # The place for the cell's own conditions, too.
            if status["sections"] > 0 and time.monotonic() - armed_at > args.seconds:
                return
        time.sleep(0.5)


def run_unit(settings):
    run = start("run", settings, "--out", args.folder, "--json")
    try:
        watch(run)
    finally:
        # Whatever has happened here, the bench is left safe. A run that was refused has made no folder.
        if (run.poll() is None or args.folder.exists()) and not succeeds("stop", args.folder):
            sys.exit("THE BENCH IS NOT KNOWN TO BE SAFE. Make it safe by hand.")
    print("The bench may be left. Waiting for the model." if run.poll() is None else "The run is over.")
    return result_of(run)


if args.folder.exists():
    sys.exit(f"{args.folder} is there already.")
checked = result_of(start("check", args.settings, "--json"))
if not checked.get("ok"):
    sys.exit(f"The bench is not ready: {checked.get('reason')}")

# This unit's settings lie beside the common ones, so that the paths in them still hold.
settings = json.loads(args.settings.read_bytes())
settings["meta"] = {**settings.get("meta", {}), "serial": args.serial}
with tempfile.NamedTemporaryFile("w", suffix=".json", dir=args.settings.parent, delete=False) as own:
    json.dump(settings, own)
try:
    ended = run_unit(own.name)
finally:
    os.remove(own.name)

print(f"{ended.get('outcome')}: {ended.get('reason')}")
if ended.get("outcome") not in ("finished", "stopped") or ended.get("safeState") not in READ_BACK:
    sys.exit(1)
for name, *how in [("model.json", "json"), ("samples.csv", "csv", "--wall-clock")]:
    if not succeeds("export", args.folder, "--out", args.folder / name, "--format", *how):
        sys.exit(1)
