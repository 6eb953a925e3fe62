"""Make the environment, then check lint, formatting, types, import rules and tests. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from environment import ROOT, VENV_PACKAGE, can_make_environments, prepare, program

STATIC_CHECKS = (("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports",))
MOST_WORKERS = 4  # each holds its own Qt and its own database server


def main() -> int:
    if sys.platform == "linux" and (packages := missing_packages()):
        provide(packages)
    prepare("dev")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every process that a test starts would compile the program
    failed = [" ".join(check) for check in STATIC_CHECKS if not passes(*check)]
    if failed:
        print(f"\nFAILED: {', '.join(failed)}. The tests run all the same.", flush=True)
    workers = min((os.cpu_count() or 1) + 1, MOST_WORKERS)  # one more than the cores: tests wait on links and servers
    tests_pass = passes("pytest", "-q", "-n", str(workers), "--dist", "worksteal", *sys.argv[1:])
    return 0 if tests_pass and not failed else 1


def passes(name: str, *arguments: str) -> bool:
    print("\n$", name, *arguments, flush=True)
    return subprocess.call([program(name), *arguments], cwd=ROOT) == 0


def missing_packages() -> "list[str]":
    """By their Debian names."""
    from ui.desktop.system import COMMON_LIBRARIES, missing

    is_present = {
        VENV_PACKAGE: can_make_environments(),
        "fonts-dejavu-core": any(Path("/usr/share/fonts").rglob("*.[ot]tf")),
        "postgresql": shutil.which("initdb") or any(Path("/usr/lib/postgresql").glob("*/bin/initdb")),
    }
    return [each.apt for each in missing(COMMON_LIBRARIES)] + [name for name in is_present if not is_present[name]]


def provide(packages: "list[str]") -> None:
    """Install them where the machine is ours to change; elsewhere only name them."""
    is_root = os.geteuid() == 0
    if shutil.which("apt-get") and (is_root or (os.environ.get("CI") == "true" and shutil.which("sudo"))):
        print("Installing", *packages, flush=True)
        apt = [*([] if is_root else ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        subprocess.call([*apt, "update"])  # one dead source fails this, and need not fail the install
        if subprocess.call([*apt, "install", "-y", "--no-install-recommends", *packages]) == 0:
            return
    print(f"Some checks need system packages. On Debian or Ubuntu: sudo apt install {' '.join(packages)}", flush=True)


if __name__ == "__main__":
    sys.exit(main())
