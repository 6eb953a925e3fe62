import numpy as np
import pytest

from methods.curves.its90 import reference_t_k


def test_a_value_alone_converts_as_it_does_in_an_array():
    wr = np.array([*np.geomspace(1e-4, 5, 500), 1, 0, -1, np.nan])
    alone_k = [reference_t_k(np.array([each]))[0] for each in wr]
    assert alone_k == pytest.approx(list(reference_t_k(wr)), rel=1e-14, nan_ok=True)
