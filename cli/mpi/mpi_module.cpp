// A failure within MPI ends all ranks, which is its default.
#include <mpi.h>

#include <chrono>
#include <thread>
#include <vector>

#include "mpi_link.hpp"

namespace zerovar::cli {
namespace {

/// A wish to stop travels through rank 0. Each link between it and another rank carries exactly one
/// empty message each way, at the end if not before, so that none is left over.
class World final : public MpiLink {
 public:
  World() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    for (int other = 0; other < size_; ++other) {
      if ((other == 0) != (rank_ == 0)) neighbours_.push_back(other);
    }
    heard_.resize(neighbours_.size());
    for (std::size_t i = 0; i < heard_.size(); ++i)
      MPI_Irecv(nullptr, 0, MPI_BYTE, neighbours_[i], 0, MPI_COMM_WORLD, &heard_[i]);
  }

  ~World() override {
    tell_neighbours();
    for (std::vector<MPI_Request>* requests : {&heard_, &told_})
      MPI_Waitall(static_cast<int>(requests->size()), requests->data(), MPI_STATUSES_IGNORE);
    MPI_Finalize();
  }

  [[nodiscard]] unsigned rank() const override { return static_cast<unsigned>(rank_); }
  [[nodiscard]] unsigned size() const override { return static_cast<unsigned>(size_); }

  void gather(std::span<const std::byte> own, std::span<std::byte> all,
              const std::function<void()>& meanwhile) override {
    using namespace std::chrono_literals;
    const auto bytes = static_cast<int>(own.size());
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallgather(own.data(), bytes, MPI_BYTE, all.data(), bytes, MPI_BYTE, MPI_COMM_WORLD,
                   &request);
    // A long wait should leave the core to a rank that has work.
    const auto end_of_spinning = std::chrono::steady_clock::now() + 5ms;
    for (int is_done = 0; MPI_Test(&request, &is_done, MPI_STATUS_IGNORE), is_done == 0;) {
      if (std::chrono::steady_clock::now() < end_of_spinning) {
        std::this_thread::yield();
      } else {
        meanwhile();
        std::this_thread::sleep_for(50us);
      }
    }
  }

  bool should_stop(bool wants_to) override {
    int index = MPI_UNDEFINED;
    int has_heard = 0;
    if (!is_stopping_)
      MPI_Testany(static_cast<int>(heard_.size()), heard_.data(), &index, &has_heard,
                  MPI_STATUS_IGNORE);
    if (wants_to || index != MPI_UNDEFINED) tell_neighbours();
    return is_stopping_;
  }

 private:
  void tell_neighbours() {
    if (is_stopping_) return;
    is_stopping_ = true;
    told_.resize(neighbours_.size());
    for (std::size_t i = 0; i < told_.size(); ++i)
      MPI_Isend(nullptr, 0, MPI_BYTE, neighbours_[i], 0, MPI_COMM_WORLD, &told_[i]);
  }

  int rank_ = 0;
  int size_ = 1;
  std::vector<int> neighbours_;
  std::vector<MPI_Request> heard_;
  std::vector<MPI_Request> told_;
  bool is_stopping_ = false;
};

}  // namespace
}  // namespace zerovar::cli

extern "C" zerovar::cli::MpiLink* zerovar_join_mpi() { return new zerovar::cli::World; }
