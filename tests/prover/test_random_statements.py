"""The prover alone, with no numerical screen, on random statements. `benchmarks/soundness.py` runs many more."""

import pytest
import sympy as sp
from fuzzing.statements import KINDS, case_of, seeds_of
from fuzzing.trials import Claim, trial_of

SECONDS = 1  # for one statement; over ten times what most proofs take, so that a busy machine still finds them


def is_confirmed(trial):
    """Whether it was proved, and the oracle had a point at which to compare it."""
    return trial.is_proved and trial.finding.points > 0


@pytest.mark.parametrize("kind", list(KINDS)[::3])  # the slow tests take every kind
def test_the_first_two_proofs_are_sound(kind):
    """Nearly half of the statements are proved, so this tries about five."""
    confirmed = 0
    for seed in seeds_of(kind, 15):
        trial = trial_of(seed, SECONDS)
        assert not trial.failure, trial.failure
        confirmed += is_confirmed(trial)
        if confirmed == 2:
            break
    assert confirmed == 2


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_fair_share_is_proved_and_none_is_false(kind):
    share, _ = KINDS[kind]
    trials = [trial_of(seed, SECONDS) for seed in seeds_of(kind, max(12, 4 * share))]
    failures = [trial.failure for trial in trials if trial.failure]
    assert not failures, "\n".join(failures)
    assert sum(map(is_confirmed, trials)) >= len(trials) // 5


def credulous_prover(case):
    """It proves every statement, and gives 1 as the answer to every question."""
    return Claim(sp.S.One if case.right is None else case.right)


@pytest.mark.parametrize("kind", KINDS)
def test_a_prover_that_proves_everything_is_caught(kind):
    assert any(trial_of(seed, SECONDS, prover=credulous_prover).failure for seed in seeds_of(kind, 30))


def test_an_exception_from_the_prover_is_a_failure():
    assert "ZeroDivisionError" in trial_of(0, SECONDS, prover=lambda case: 1 / 0).failure


def test_a_statement_follows_from_its_seed_alone():
    forwards = [case_of(seed) for seed in range(20)]
    backwards = [case_of(seed) for seed in reversed(range(20))]
    assert forwards == backwards[::-1]
