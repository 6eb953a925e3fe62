"""Gather Kelvinbench and all that it needs as a folder of wheels, for a computer with no network."""

import argparse
import sys
import tempfile
from pathlib import Path

from environment import CONSTRAINTS, create, pip

EXTRAS = "postgresql,usb"
GLIBC_MINOR = 34  # what Qt's wheels ask for
PLATFORM_TAGS = {
    "windows": ["win_amd64"],
    # pip takes these tags literally, and does not add the older ones that such a system also runs.
    "linux": ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(17, GLIBC_MINOR + 1))],
}
# pip judges a requirement's markers by the computer that it runs on, not by --platform.
ONLY_ON = {"windows": ["tzdata"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path("wheelhouse"), metavar="DIR", help="default: wheelhouse")
    parser.add_argument("--platform", choices=list(PLATFORM_TAGS), help="of the lab computer; default: this one's")
    parser.add_argument("--python", metavar="3.12", help="the lab computer's Python; default: this one's")
    options = parser.parse_args()
    folder = options.out.resolve()
    target = [f"--platform={tag}" for tag in PLATFORM_TAGS.get(options.platform, [])]
    if options.python:
        target.append(f"--python-version={options.python}")
    print(f"Gathering wheels in {folder}", file=sys.stderr, flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        tools, built = Path(scratch, "tools"), Path(scratch, "built")
        create(tools)
        pip(tools, "wheel", "--no-deps", "--wheel-dir", built, ".")
        (wheel,) = built.glob("*.whl")
        (folder / wheel.name).unlink(missing_ok=True)  # pip would keep an earlier build of the same version
        wanted = [f"{wheel}[{EXTRAS}]", *ONLY_ON.get(options.platform, [])]
        pip(tools, "download", "--only-binary=:all:", "-c", CONSTRAINTS.name, "--dest", folder, *target, *wanted)
    print(f"{len(list(folder.glob('*.whl')))} wheels are in {folder}. docs/installation.md says how to install them.")


if __name__ == "__main__":
    main()
