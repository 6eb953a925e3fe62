"""Commands on this workstation."""

from argparse import Namespace

from app.workstation.shortcut import install_shortcut
from ui.cli.printing import print_written


def add_shortcut(options: Namespace) -> None:
    print_written(options, [install_shortcut()])
