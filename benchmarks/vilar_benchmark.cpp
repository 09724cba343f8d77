// Events per second of plain simulation, read from a file, against a loop written for the model.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include <zerovar/zerovar.hpp>

#include "vilar_by_hand.hpp"

namespace zerovar::benchmarks {
namespace {

constexpr double kHorizon = 200;
constexpr std::uint64_t kPathsByHand = 64;
constexpr std::uint64_t kPathsFromFile = 512;  // Enough to fill the lanes of two threads.

/// The events per path and the mean show that both sides simulate the same process.
void record(benchmark::State& state, std::uint64_t events, std::uint64_t paths, double mean) {
  const auto count = static_cast<double>(events);
  state.counters["events"] = {count, benchmark::Counter::kIsIterationInvariantRate};
  state.counters["per_path"] = count / static_cast<double>(paths);
  state.counters["mean"] = mean;
}

void by_hand(benchmark::State& state) {
  while (state.KeepRunning()) {
    std::uint64_t events = 0;
    double sum = 0;
    for (std::uint64_t seed = 0; seed < kPathsByHand; ++seed) {
      const VilarPath path = simulate_vilar_by_hand(kHorizon, seed);
      events += path.events;
      sum += path.repressor;
    }
    record(state, events, kPathsByHand, sum / kPathsByHand);
  }
}

void from_file(benchmark::State& state) {
  const auto threads = static_cast<unsigned>(state.range(0));
  while (state.KeepRunning()) {
    const Problem problem =
        read_problem(VILAR_MODEL, {.property = fmt::format("R=? [ I={} ]", kHorizon)});
    const Result result = simulate_plain(problem, {.samples = kPathsFromFile, .threads = threads});
    record(state, result.steps, result.samples, result.estimate.value());
  }
}

BENCHMARK(by_hand)->UseRealTime()->Unit(benchmark::kSecond);
BENCHMARK(from_file)->ArgName("threads")->Arg(1)->Arg(2)->UseRealTime()->Unit(benchmark::kSecond);

// The names that Google Benchmark gives those three.
constexpr const char* kByHand = "by_hand/real_time";
constexpr const char* kOneThread = "from_file/threads:1/real_time";
constexpr const char* kTwoThreads = "from_file/threads:2/real_time";

/// The usual table, and then the ratios. Of repeated runs, the median counts.
class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter{OO_Tabular} {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Aggregate && run.aggregate_name != "median") continue;
      rates_[run.run_name.str()] = run.counters.at("events");
    }
  }

  void Finalize() override {
    print_ratio("from the file over by hand, on one thread", kOneThread, kByHand);
    print_ratio("two threads over one", kTwoThreads, kOneThread);
  }

 private:
  void print_ratio(const char* title, const std::string& over, const std::string& under) const {
    if (!rates_.contains(over) || !rates_.contains(under)) return;  // It was filtered out.
    GetOutputStream() << fmt::format("Events per second, {}: {:.2f}\n", title,
                                     rates_.at(over) / rates_.at(under));
  }

  std::map<std::string, double> rates_;
};

}  // namespace
}  // namespace zerovar::benchmarks

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  zerovar::benchmarks::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::Shutdown();
}
