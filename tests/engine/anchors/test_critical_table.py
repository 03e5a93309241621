"""The shipped critical values are the paper's kinds of interval, so they never change unseen."""

from hashlib import sha256

from isogui.engine._estimators.steps import critical_table as table


def test_the_table_is_the_one_that_was_released():
    content = repr((table.LEVELS, table.VALUES, table.STANDARD_ERRORS))
    assert sha256(content.encode()).hexdigest().startswith("7a174b19fdb3b235")
