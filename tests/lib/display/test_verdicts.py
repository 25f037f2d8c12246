import pytest

import groundbeam as gb
from groundbeam.display.verdicts import Claim, judge


def verdict(*fields, testable=True, **options):
    """The last cell of the table that `judge` makes of this claim."""
    table = judge(Claim("", *fields, **options), testable=testable)
    return table.markdown.split("|")[-2].strip()


def test_digits_are_reproduced_or_not():
    assert Claim("", "1.90", 1.897).verdict == "reproduced"
    assert Claim("", "1.900", 1.897).verdict == "not reproduced"
    assert Claim("", "128", 147.6, slip=(127.8, "twice")).verdict == "misprint: twice"
    assert Claim("", "128", 147.6, slip=(132.0, "twice")).verdict == "not reproduced"


def test_a_wrong_number_is_told_from_a_rough_one():
    assert verdict("1.90", 1.897) == verdict("40", 12, at_most=True) == "reproduced"
    assert verdict("40.5", 39.9) == "agrees roughly"
    assert verdict("133", 120.7) == verdict("-40.5", 40.5) == verdict("1", 0) == "wrong"


def test_a_cause_is_named_only_if_it_gives_the_digits():
    assert verdict("128", 147.6, (127.8, "twice")) == "wrong: twice"
    assert verdict("128", 147.6, (132.0, "twice")) == "wrong"
    assert verdict("2.53", 2.543, (2.528, "rounded")) == "agrees roughly: rounded"


def test_a_probability_is_judged_by_its_tail():
    assert verdict("0.0017", 0.00156, probability=True) == "agrees roughly"
    assert verdict("0.99830", 0.99844, probability=True) == "agrees roughly"
    for ours in (0.99, 0.9999999, 1.0, 0.0001):
        assert verdict("0.999900", ours, probability=True) == "wrong"


def test_a_claim_with_guessed_inputs_is_neither_right_nor_wrong():
    assert {verdict("5", x, testable=False) for x in (5, 50)} == {"cannot be tested as stated"}


def test_our_own_nan_does_not_make_the_paper_wrong():
    with pytest.raises(gb.InputError, match="recomputed"):
        verdict("5", float("nan"))
