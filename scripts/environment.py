"""The checkout's own environment, .venv. Only the standard library is used, since nothing else is installed yet."""

import hashlib
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (the system's Python runs this, whatever its age)
    sys.exit(f"Kelvinbench needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
CONSTRAINTS = ROOT / "constraints.txt"
VENV_PACKAGE = f"python3.{sys.version_info.minor}-venv"

sys.path.insert(1, str(ROOT))  # for ui.desktop.system


def program(name: str, folder: Path = VENV) -> Path:
    return folder / "Scripts" / f"{name}.exe" if os.name == "nt" else folder / "bin" / name


def can_make_environments() -> bool:
    """Debian and Ubuntu ship this part of Python as a package of its own."""
    return importlib.util.find_spec("ensurepip") is not None


def create(folder: Path) -> None:
    if not can_make_environments():
        sys.exit(
            "This Python cannot make an environment, because python3-venv is not installed.\n"
            f"Run `sudo apt install {VENV_PACKAGE}`, then this command again."
        )
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(folder)]):
        sys.exit(f"The environment could not be made in {folder}. Is that folder writable?")


def pip(folder: Path, *arguments: str | Path) -> None:
    command = [program("python", folder), "-m", "pip", "--disable-pip-version-check", "--quiet", *arguments]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
    if done.returncode:  # its warnings are of use only then
        print(done.stdout.decode(errors="replace"), file=sys.stderr)
        sys.exit("pip failed; its message is above. For a computer with no network, see docs/installation.md.")


def prepare(extra: str = "") -> None:
    """Make .venv and install the checkout into it, unless that is done and nothing has changed since."""
    stamp, wanted = VENV / f"installed-{extra or 'base'}", _fingerprint()
    if program("python").exists() and stamp.exists() and stamp.read_text(encoding="ascii") == wanted:
        return
    print(f"Installing into {VENV}. The first time takes a minute or two.", file=sys.stderr, flush=True)
    if not _has_pip():
        create(VENV)
    # The checks import only a small part of their tools, so compiling it all beforehand would be time lost.
    target = ("--no-compile", "--editable", f".[{extra}]") if extra else ("--editable", ".")
    pip(VENV, "install", "--constraint", CONSTRAINTS.name, *target)
    _spell_path_in_ascii()
    for done in {stamp, VENV / "installed-base"}:
        done.write_text(wanted, encoding="ascii")


def _fingerprint() -> str:
    """The folder counts too: an environment's commands hold its absolute path."""
    parts = [(ROOT / "pyproject.toml").read_bytes(), CONSTRAINTS.read_bytes(), os.fsencode(ROOT)]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()


def _has_pip() -> bool:
    try:
        return not subprocess.run([program("python"), "-m", "pip", "--version"], capture_output=True).returncode
    except OSError:
        return False


def _spell_path_in_ascii() -> None:
    """Python 3.11 reads a .pth file in the locale's encoding, which on Windows garbles a Cyrillic folder's name."""
    if not str(ROOT).isascii():
        for pattern in ("Lib/site-packages/*kelvinbench.pth", "lib/*/site-packages/*kelvinbench.pth"):
            for file in VENV.glob(pattern):
                file.write_text(f"import sys; sys.path.append({str(ROOT)!a})\n", encoding="ascii")
