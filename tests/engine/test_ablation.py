"""The script that takes the tuned corrections out still finds each of them."""

import pytest

from scripts import ablate


@pytest.mark.parametrize("entry", list(ablate.corrections()), ids=lambda entry: entry[0])
def test_each_correction_is_still_in_its_function(entry):
    with ablate.without(*entry[1:4]):
        pass
    with pytest.raises(ValueError, match="no longer holds"), ablate.without(entry[1], "absent", ""):
        pass


def test_a_correction_is_out_only_for_a_while():
    before = ablate.measured("steps lognormal-levels", 2)
    with ablate.without("_noise.shape:skew_factors", "skewness * (", "0 * ("):
        assert ablate.measured("steps lognormal-levels", 2)[2] < before[2]
    assert ablate.measured("steps lognormal-levels", 2) == before
