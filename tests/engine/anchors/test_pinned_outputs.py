"""No number of the engine's moves unseen.

After a deliberate change, run `python -m scripts.make_pinned_outputs` and read the difference.
"""

import json

import numpy as np
import pytest

from scripts.make_pinned_outputs import CASES, TABLE, outputs

STORED = json.loads(TABLE.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", CASES | STORED)
def test_the_outputs_are_the_stored_ones(name):
    found, stored = outputs(name), STORED[name]
    assert list(found) == list(stored)
    for key, expected in stored.items():
        if isinstance(expected, str):
            assert found[key] == expected, key
        else:
            # The smooth curve's draws are float32, so a limit near 0 has fewer digits.
            slack = 1e-6 if "smooth" in name else 1e-12
            np.testing.assert_allclose(found[key], expected, 1e-6, slack, err_msg=key)
