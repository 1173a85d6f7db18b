import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import signal

import truescale
from oracles import tone
from truescale.engine.synthesis import Component, Recipe, aliasing_note, synthesise


def built(length=80, **component):
    return synthesise(Recipe(components=(Component(**component),), length=length))


def test_components_add_and_a_muted_one_does_not():
    components = (
        Component(amplitude=2, frequency=3.3, phase_deg=60),
        Component(frequency=9),
        Component(muted=True),
    )
    assert_allclose(
        synthesise(Recipe(components=components, dc=-1)),
        tone(3.3, 80, 2, np.pi / 3) + tone(9, 80) - 1,
        atol=1e-13,
    )


@pytest.mark.parametrize(
    ("shape", "harmonics"),
    [
        ("square", [4 / np.pi, 0, 4 / (3 * np.pi)]),
        ("triangle", [8 / np.pi**2, 0, 8 / (9 * np.pi**2)]),
        ("sawtooth", [2 / np.pi, 1 / np.pi, 2 / (3 * np.pi)]),
    ],
)
def test_shapes_have_their_fourier_series(shape, harmonics):
    spectrum = truescale.spectrum(built(8192, frequency=2, shape=shape))
    assert spectrum.value[[0, 2, 4, 6]] == approx([0, *harmonics], abs=1e-5)
    assert spectrum.phase_deg[2] == approx(0, abs=0.05)


def test_chirp_matches_scipy():
    assert_allclose(
        built(1000, shape="chirp", frequency=10, end_frequency=200),
        signal.chirp(np.arange(1000) / 1000, 10, 1, 200),
        atol=1e-11,
    )


def test_envelopes():
    n = np.arange(80) / 80
    assert_allclose(built(envelope="ramp"), n * tone(6, 80), atol=1e-14)
    assert_allclose(built(envelope="decay", decay=3), np.exp(-3 * n) * tone(6, 80), atol=1e-14)


def test_hertz_snapping_and_switching_units():
    recipe = Recipe(components=(Component(frequency=1010),), frequency_unit="Hz", rate=8000, length=80)
    assert_allclose(synthesise(recipe), tone(10.1, 80), atol=1e-13)
    assert recipe.in_frequency_unit("k").components[0].frequency == approx(10.1)
    assert_allclose(synthesise(Recipe(**{**vars(recipe), "snap": True})), tone(10, 80), atol=1e-13)


@pytest.mark.parametrize(("colour", "slope"), [("white", 0), ("pink", -1)])
def test_noise_has_its_level_and_slope_and_repeats(colour, slope):
    recipe = Recipe(components=(), length=1 << 18, noise=colour, noise_rms=0.5)
    x = synthesise(recipe)
    frequency, density = signal.welch(x, nperseg=1024)
    assert np.polyfit(np.log(frequency[4:-1]), np.log(density[4:-1]), 1)[0] == approx(slope, abs=0.02)
    assert np.sqrt(np.mean(x**2)) == approx(0.5, rel=0.1)
    assert (synthesise(recipe) == x).all()
    assert (synthesise(Recipe(**{**vars(recipe), "seed": 2})) != x).any()


@pytest.mark.parametrize(("k", "alias"), [(70, 10), (86, 6), (150, 10), (41, 39)])
def test_the_alias_is_where_the_peak_is(k, alias):
    assert truescale.spectrum(built(frequency=k)).value.argmax() == alias
    assert f"aliases to k = {alias} ({alias} Hz)" in aliasing_note(Recipe(), Component(frequency=k))


def test_nyquist_itself_does_not_alias():
    assert aliasing_note(Recipe(), Component(frequency=40)) == ""


def test_the_length_has_a_limit():
    with pytest.raises(truescale.TruescaleError, match="4194304"):
        Recipe(length=2**22 + 1)
