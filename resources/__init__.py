"""Templates, translations and pictures, and the wording helpers that every layer shares."""

from pathlib import Path

__version__ = "1.1.0"

FOLDER = Path(__file__).parent
