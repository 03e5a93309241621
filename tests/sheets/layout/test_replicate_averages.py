import numpy as np
import pytest

from tests.sheets.files import codes, contents, note, read

SIGNALS = np.arange(6, 0, -1)[:, None] / 3 + np.random.default_rng(0).normal(0, 0.03, (6, 3))


def plate(label="Average", *, above=True, replicates=2, spread=False, off=()):
    """Each average is taken before rounding, as an instrument does."""
    lines = ["Well,Conc,Signal,CV%"]
    for place, signals in enumerate(SIGNALS[:, :replicates]):
        wells = [f"{'ABCDEF'[place]}{k},{6 - place},{s:.3f}," for k, s in enumerate(signals, 1)]
        own = [f"{label},{6 - place},{signals.mean() + (place in off) / 9:.4f},2.5"]
        own += [f"SD,,{signals.std(ddof=1):.4f},"] * spread
        lines += own + wells if above else wells + own
    return "\n".join(lines)


@pytest.mark.parametrize("label", ["Average", "Mean", "Avg.", "Std mean"])
@pytest.mark.parametrize("above", [True, False])
@pytest.mark.parametrize(("replicates", "spread"), [(2, False), (3, True)])
def test_averages_beside_their_replicates_are_skipped(label, above, replicates, spread):
    table = read(plate(label, above=above, replicates=replicates, spread=spread))
    assert contents(table)["Signal"] == SIGNALS[:, :replicates].round(3).ravel().tolist()
    assert label in note(table, "summary-rows").text


def test_one_average_may_leave_out_a_masked_well():
    assert read(plate(off=[2])).row_count == 12


def test_averages_of_other_numbers_stay_with_a_warning():
    table = read(plate(off=range(6)))
    assert note(table, "summary-kept").rows.tolist() == [0, 3, 6, 9, 12, 15]


def test_a_rating_between_its_neighbours_is_data():
    table = read("rating,score\n" + "Average,2\nGood,3\nPoor,1\n" * 6)
    assert (table.row_count, codes(table)) == (18, [])


def test_names_that_hold_the_word_are_data():
    names = ["Mean Girls", "Mean Streets", *"ABCDEFGH"]
    assert codes(read("film,y\n" + "".join(f"{n},{k}\n" for k, n in enumerate(names)))) == []
