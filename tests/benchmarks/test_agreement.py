import math

from benchmarks.peers.agreement import Answer, agree
from benchmarks.peers.batches import Batch, pooled
from benchmarks.peers.report import Findings


def with_error(value: float, standard_error: float) -> Answer:
    return Answer.of_mean(value, standard_error**2, 1)


def test_the_errors_of_both_sides_add_in_squares() -> None:
    assert agree(with_error(100, 3), with_error(122, 4))
    assert not agree(with_error(100, 3), with_error(123, 4))


def test_only_the_facing_side_of_a_lopsided_interval_counts() -> None:
    lopsided = Answer(10, 9.9, 20)
    assert agree(lopsided, Answer.exact(15))
    assert not agree(lopsided, Answer.exact(5))


def test_exact_answers_may_differ_by_the_slack_alone() -> None:
    assert agree(Answer.exact(1e-90), Answer.exact(1.1e-90), slack=2e-91)
    assert not agree(Answer.exact(1e-90), Answer.exact(1.1e-90))


def test_infinity_agrees_only_with_itself() -> None:
    assert agree(Answer.exact(math.inf), Answer.exact(math.inf))
    assert not agree(Answer.exact(math.inf), Answer.exact(1), slack=math.inf)


def test_pooled_batches_narrow_the_interval() -> None:
    assert pooled([Batch(50, 1, 9, 4), Batch(50, 1, 11, 4)]) == Answer.of_mean(10, 4, 100)


def test_a_disagreement_makes_the_exit_status_nonzero() -> None:
    findings = Findings()
    assert findings.check("queue", "peer", with_error(1, 0.1), Answer.exact(1.1)) == "agree"
    assert findings.conclude() == 0
    assert findings.check("queue", "peer", with_error(1, 0.1), Answer.exact(2)) == "DISAGREE"
    assert findings.conclude() == 1


def test_an_answer_without_bounds_is_not_said_to_agree() -> None:
    unbounded = Answer(1, -math.inf, math.inf)
    assert Findings().check("queue", "peer", unbounded, Answer.exact(2)) == "unchecked"
