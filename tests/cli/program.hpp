// Runs the real program, as a shell would.
#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace zerovar::cli {

using Arguments = std::vector<std::string>;

struct Outcome {
  int status;  // The exit status, or minus the signal that ended the program.
  std::string out;
  std::string err;
};

enum class Output : std::uint8_t { pipe, full_disk };
enum class Errors : std::uint8_t { pipe, terminal };

/// The running program. It is killed if the test ends first.
class Process {
 public:
  explicit Process(Arguments arguments, Errors errors = Errors::pipe, Output output = Output::pipe);
  /// Started by another program, which is given its path and then the arguments.
  Process(Arguments launcher, Arguments arguments, Errors errors = Errors::pipe,
          Output output = Output::pipe);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  // Each reads until the text has appeared, and returns false if the stream ends first.
  bool await_out(std::string_view text) { return await(out_, text); }
  bool await_err(std::string_view text) { return await(err_, text); }

  void send(int signal) const;
  bool has_ended();
  Outcome finish();

 private:
  struct Stream {
    int descriptor = -1;  // -1 once it has ended.
    std::string text;
  };

  bool await(const Stream& stream, std::string_view text);
  void read_more();
  void reap(int flags);

  pid_t id_ = 0;
  Stream out_;
  Stream err_;
  std::optional<int> status_;
};

inline Outcome zerovar(const Arguments& arguments) { return Process{arguments}.finish(); }

inline std::string example(const std::string& name) { return ZEROVAR_EXAMPLES "/" + name; }

/// A fixture with a folder of its own, and models that many tests use.
class WithFiles : public testing::Test {
 protected:
  WithFiles();
  ~WithFiles() override;

  /// Returns the file's path.
  [[nodiscard]] std::string write(const std::string& name, std::string_view text) const;

  /// Of a file in the folder, which need not exist.
  [[nodiscard]] std::string path(const std::string& name) const {
    return (folder_ / name).string();
  }
  [[nodiscard]] std::string read(const std::string& name) const;

  /// One toss of a coin: x goes from 0 to 1 with probability p, which is 0.25, and else to 2.
  [[nodiscard]] std::string coin() const;
  /// x counts up for ever, so a path that waits for x<0 never ends.
  [[nodiscard]] std::string counter() const;

  /// A queue of at most N, which is left unset. It is full with a long-run probability of
  /// 1/(2^(N+1)-1).
  [[nodiscard]] std::string queue() const;

 private:
  std::filesystem::path folder_;
};

}  // namespace zerovar::cli
