import numpy as np
import pytest

from engine.measure.signals import measured, tone

N = 4096
INDEX = np.arange(N)
NOISE = np.random.default_rng(0).normal(size=N)


def statuses(result):
    return {name: check.status for name, check in result.checks.items() if check.status != "ok"}


def remedy(check, words):
    (changes,) = [each.changes for each in check.remedies if words in each.label]
    return changes


def test_the_articles_examples():
    assert statuses(measured(tone(80, 6))) == {}
    assert statuses(measured(tone(80, 6) + tone(80, 10, 3) + tone(80, 17, 8))) == {}
    assert statuses(measured(tone(80, 6.5))) == {"periodic": "warn"}
    assert statuses(measured(np.arange(80) / 80 * tone(80, 6))) == {
        "periodic": "unknown",
        "stationary": "warn",
    }


def test_the_sentence_gives_the_cycles_and_the_error():
    message = measured(tone(80, 6.5)).checks["periodic"].message
    assert message == "6.5 cycles fit in the selection, so the tallest bin reads 34 % low."


@pytest.mark.parametrize(
    ("samples", "options", "words"),
    [
        (tone(80, 6.5), {}, "flat-top"),
        (tone(80, 6.5), {}, "whole cycles"),
        (tone(200, 16.25), {"start": 30, "length": 80, "segment": 80, "fft_size": 90}, "whole cycles"),
        (tone(N, 100.3) + tone(N, 200.6, 0.2) + 0.01 * NOISE, {"window": "hann"}, "whole cycles"),
        (tone(N, 100.3) + tone(N, 171.6, 0.2) + 0.01 * NOISE, {}, "flat-top"),
        (tone(N, 420.3), {"segment": 512}, "whole cycles"),
        (tone(N, 420.3), {"segment": 512}, "flat-top"),
    ],
)
def test_periodicity_remedies_make_the_plot_read_true(samples, options, words):
    changes = remedy(measured(samples, **options).checks.periodic, words)
    mended = measured(samples, **options | changes)
    assert statuses(mended) == {}
    for row in mended.tones:
        assert row.tallest_bin == pytest.approx(row.amplitude, rel=0.01)
    assert changes.get("start", options.get("start")) == options.get("start", changes.get("start"))


@pytest.mark.parametrize("samples", [tone(80, 6.5) + tone(80, 9.5), tone(80, 3.5) + 5, tone(80, 1.5)])
def test_a_flat_top_is_not_offered_where_it_would_blend_things(samples):
    check = measured(samples).checks.periodic
    assert check.status == "warn"
    assert not [each for each in check.remedies if "flat-top" in each.label]


@pytest.mark.parametrize(
    ("samples", "options"),
    [
        (tone(80, 6) + tone(80, 9, 3), {"window": "flattop"}),
        (tone(80, 2) + 5, {"window": "blackman-harris"}),
        (tone(80, 6), {"fft_size": 87}),
        (tone(80, 2, 1, 1.5), {"detrend": "linear"}),
    ],
)
def test_settings_that_spoil_whole_cycles_are_named_and_undone(samples, options):
    result = measured(samples, **options)
    assert statuses(result) == {"window": "warn"}
    mended = measured(samples, **options | remedy(result.checks.window, "rectangular"))
    assert statuses(mended) == {}
    assert [row.tallest_bin for row in mended.tones] == pytest.approx([row.amplitude for row in mended.tones])


def test_a_harmless_window_passes():
    assert statuses(measured(tone(80, 6), window="hann")) == {}


def test_noise_is_sent_to_psd():
    result = measured(NOISE)
    assert statuses(result) == {"periodic": "warn"}
    assert statuses(measured(NOISE, **remedy(result.checks.periodic, "PSD"))) == {}


@pytest.mark.parametrize("samples", [INDEX == 0, INDEX == 1000, np.exp(-INDEX / 100) * tone(N, 700)])
def test_a_transient_is_sent_to_energy_density(samples):
    result = measured(samples, window="hann")
    assert (result.checks.stationary.status, result.checks.window.status) == ("warn", "warn")
    mended = measured(samples, **remedy(result.checks.stationary, "energy density"))
    assert "warn" not in statuses(mended).values()


@pytest.mark.parametrize(
    "samples",
    [
        tone(N, 200.2) * (INDEX < 2500),
        tone(N, 200.2) * np.minimum(INDEX / 1500, 1) + 0.01 * NOISE,
        NOISE * (1 + 2 * (INDEX > 1500)),
    ],
    ids=["stop", "fade-in", "louder-noise"],
)
def test_the_steady_part_is_steady(samples):
    check = measured(samples, start=100).checks.stationary
    assert check.status == "warn"
    changes = remedy(check, "steady part")
    assert changes["length"] > 2000
    assert measured(samples, **changes).checks.stationary.status == "ok"


@pytest.mark.parametrize(
    "samples",
    [
        np.cos(2 * np.pi * (100 + 400 * INDEX / N) * INDEX / N),
        np.cos(2 * np.pi * (1000 + 80 * INDEX / N) * INDEX / N),
        NOISE * INDEX,
    ],
    ids=["sweep", "short-sweep", "swelling-noise"],
)
def test_signals_that_never_settle_get_no_steady_part(samples):
    check = measured(samples).checks.stationary
    assert check.status == "warn"
    for each in check.remedies:
        assert measured(samples, **each.changes).checks.stationary.status == "ok"


@pytest.mark.parametrize("gap", [1, 2.5, 7.3])
@pytest.mark.parametrize("noise", [0, 0.2])
def test_beating_tones_are_stationary(gap, noise):
    result = measured(tone(N, 440) + tone(N, 440 + gap, 1, 1) + noise * NOISE)
    assert [row.steady for row in result.tones] == [True, True]
    assert result.checks.stationary.status == "ok"


def test_whole_cycles_in_noise_rarely_raise_an_alarm():
    rng = np.random.default_rng(5)
    records = (tone(256, rng.integers(5, 120), 1, rng.random()) + rng.normal(0, 0.4, 256) for _ in range(100))
    assert np.mean([bool(statuses(measured(samples))) for samples in records]) < 0.05


def test_too_little_data_is_unknown():
    assert statuses(measured(NOISE[:6])) == dict.fromkeys(["periodic", "stationary", "clipping"], "unknown")


@pytest.mark.parametrize(
    ("samples", "full_scale"),
    [
        (np.clip(tone(N, 37.1), -0.99, 0.99), None),
        (np.minimum(tone(4800, 100), 0.95), None),
        (np.clip(NOISE, -2.5, 2.5), None),
        (np.clip(np.round(tone(N, 3.1, 140) + NOISE), -128, 127), None),
        (np.clip(tone(N, 1237.1, 1.02), -1, 1), 1),
        (np.clip(tone(N, 37.1, 1e6), -1, 1), 1),
        (np.ones(N), 1),
    ],
)
def test_clipping_is_seen(samples, full_scale):
    assert measured(samples, full_scale=full_scale).checks.clipping.status == "warn"


@pytest.mark.parametrize(
    ("samples", "full_scale"),
    [
        (tone(4800, 100, 1, np.pi / 48), None),
        (np.round(tone(N, 2.1, 32767)), 32767),
        (np.round(tone(N, 2.1, 127.49)), 127),
        (np.round(tone(N, 3.1, 3.49)), None),
        (np.round(tone(4800, 100, 10.4)), None),
        (np.sign(tone(N, 7.3)), None),
        (np.sign(tone(N, 7.3)) / 2, 1),
        (np.tanh(40 * tone(N, 7.3)), None),
        (np.maximum(tone(N, 7.3), 0), None),
        (tone(512, 7.3).repeat(8), None),
        (tone(N, 37.1, 3), 1),
    ],
)
def test_clean_signals_are_not_accused_of_clipping(samples, full_scale):
    assert measured(samples, full_scale=full_scale).checks.clipping.status == "ok"
