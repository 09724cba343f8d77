from benchmarks.peers.agreement import Answer
from benchmarks.peers.compare_chains import scaled_time
from benchmarks.peers.ratios import Figure, geometric_mean, summary
from benchmarks.peers.zerovar import Result

STOPPED = Figure(60, may_be_more=True)


def test_the_geometric_mean_counts_a_loss_like_a_win() -> None:
    assert str(geometric_mean([Figure(100), Figure(0.01), Figure(8)])) == "2"


def test_a_time_out_makes_the_mean_a_lower_bound() -> None:
    assert str(geometric_mean([STOPPED / Figure(2), Figure(30)])) == "> 30"


def test_a_lower_bound_is_no_loss_but_an_upper_bound_can_be() -> None:
    assert not (STOPPED / Figure(120)).is_loss
    assert (Figure(6) / STOPPED).is_loss
    assert str(Figure(6) / STOPPED) == "< 0.1"
    assert str(STOPPED / STOPPED) == "unknown"


def test_the_summary_owns_up_to_runs_that_fell_short() -> None:
    text = summary([Figure(40), Figure(6) / STOPPED], cases=3)
    assert "40, over 1 of 3 cases. zerovar loses 1." in text
    assert text.endswith("it is 2.")


def test_a_short_run_is_scaled_by_the_square_of_its_error() -> None:
    def time(status: str, answer: Answer) -> str:
        return str(scaled_time(Result(answer, status, "plain", 1000, 1, 5, 5), rel_error=0.01))

    assert time("converged", Answer(1, 0.99, 1.01)) == "5"
    assert time("limit", Answer(1, 0.9, 1.1)) == "~500"
    assert time("limit", Answer(0, 0, 1e-6)) == "> ~4,500"
    assert time("unreliable", Answer(1, 0.9, 1.1)) == "> 5"
