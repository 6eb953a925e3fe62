"""Install Kelvinbench into .venv and open its window; with no display, run the demo. Arguments go to `kelvinbench`."""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

from environment import prepare, program


def main() -> int:
    from ui.desktop.system import has_display

    prepare()
    arguments = sys.argv[1:]
    if has_display() or not asks_for_window(arguments):
        return run(arguments)
    folder = data_folder() / "demo"
    print("There is no display, so the demo runs instead of the window.", file=sys.stderr, flush=True)
    return run(["demo", "--out", str(folder), *arguments])


def asks_for_window(arguments: "list[str]") -> bool:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    for option in ("--db", "--lang"):
        parser.add_argument(option, nargs="?")
    return not parser.parse_known_args(arguments)[1]


def data_folder() -> Path:
    question = "import json, app.workstation.folders as own; print(json.dumps(str(own.home_folder())))"
    answer = subprocess.run([program("python"), "-P", "-c", question], capture_output=True)
    if answer.returncode:
        sys.exit(f"The data folder cannot be used: {os.fsdecode(answer.stderr).strip().splitlines()[-1]}")
    return Path(json.loads(answer.stdout))


def run(arguments: "list[str]") -> int:
    process = subprocess.Popen([program("kelvinbench"), *arguments])
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:  # it has got Ctrl+C too, and must be left to make the bench safe
            continue


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(1)
