"""An alphabet that the user lists."""

import pytest

from dmlex_ld.store.index.alphabet import OwnOrder, checked_alphabet


@pytest.mark.parametrize("given", ["h ı i j", "h H ı I i İ j J", "H I İ J", "h ı i/î j"])
def test_the_dotless_i_is_a_letter_with_its_own_capital(given):
    order = OwnOrder(checked_alphabet(given))
    words = ["ılık", "Irak", "İzmir", "it"]
    assert [order.place(word)[0] for word in words] == ["I", "I", "İ", "İ"]


@pytest.mark.parametrize("given", ["h i j", "h i/ı j"])
def test_other_alphabets_have_one_i(given):
    assert {OwnOrder(given).place(word)[0] for word in ("it", "Irak", "İzmir")} == {"I"}


def test_a_tone_mark_does_not_part_a_letter_from_its_accent():
    order = OwnOrder("a ă â b m")
    assert [order.place(word)[0] for word in ("ạm", "ặm", "ậm", "ấm")] == ["A", "Ă", "Â", "Â"]


def test_the_letters_may_be_on_several_lines():
    assert checked_alphabet("a b\r\nch\td\n") == "a b ch d"
