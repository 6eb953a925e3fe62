"""A pair's number, such as 6499/6499А, and the numbers of its two sensors."""

PIPE_ORDER = ("hot", "cold")


def pair_serial(hot: str, cold: str) -> str:
    """Spaces mark the parting stroke where a sensor's own number has one too."""
    if "/" in hot + cold:
        return f"{hot} / {cold}"
    return hot if hot == cold else f"{hot}/{cold}"


def sensor_serials(pair: str) -> tuple[str, str]:
    """The hot sensor's and the cold one's. A number that names no two sensors is that of both."""
    names = [name.strip() for name in pair.split(" / " if " / " in pair else "/")]
    return (names[0], names[1]) if len(names) == 2 and all(names) else (pair, pair)
