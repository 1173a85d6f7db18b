import json
from dataclasses import asdict

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.measure.signals import measured

VALUES = st.one_of(st.integers(-2, 2), st.floats(-1e12, 1e12))


@settings(max_examples=200)
@given(
    st.lists(VALUES, min_size=1, max_size=40),
    st.integers(1, 5),
    st.sampled_from([None, "hann", "flattop", "kaiser:9", "tukey:0.3"]),
    st.sampled_from([0, 0, 1]),
)
def test_any_samples_give_plain_finite_numbers_and_whole_sentences(period, repeats, window, integrate):
    result = measured(period * repeats, window=window, integrate=integrate, bands=3)
    json.dumps(asdict(result), allow_nan=False)
    for _, check in result.checks.items():
        assert check.message.endswith(".")
        assert any(character.isdigit() for character in check.message)
