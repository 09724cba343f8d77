#include "program.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <system_error>
#include <utility>

namespace zerovar::cli {
namespace {

int checked(int result) {
  if (result < 0) throw std::system_error{errno, std::generic_category()};
  return result;
}

struct Channel {
  int reader;
  int writer;
};

Channel open_pipe() {
  std::array<int, 2> ends{};
  checked(pipe(ends.data()));
  return {ends[0], ends[1]};
}

Channel open_terminal() {
  const int screen = checked(posix_openpt(O_RDWR | O_NOCTTY));
  checked(grantpt(screen));
  checked(unlockpt(screen));
  return {screen, checked(open(ptsname(screen), O_WRONLY | O_NOCTTY))};
}

Channel open_full_disk() { return {-1, checked(open("/dev/full", O_WRONLY))}; }

}  // namespace

Process::Process(Arguments arguments, Errors errors, Output output)
    : Process(Arguments{}, std::move(arguments), errors, output) {}

Process::Process(Arguments launcher, Arguments arguments, Errors errors, Output output) {
  launcher.emplace_back(ZEROVAR_PROGRAM);
  arguments.insert(arguments.begin(), launcher.begin(), launcher.end());
  std::vector<char*> argv;
  for (std::string& argument : arguments) argv.push_back(argument.data());
  argv.push_back(nullptr);

  const Channel out = output == Output::pipe ? open_pipe() : open_full_disk();
  const Channel err = errors == Errors::pipe ? open_pipe() : open_terminal();
  id_ = checked(fork());
  if (id_ == 0) {
    dup2(out.writer, STDOUT_FILENO);
    dup2(err.writer, STDERR_FILENO);
    for (const int end : {out.reader, out.writer, err.reader, err.writer}) close(end);
    execv(argv.front(), argv.data());
    _exit(127);
  }
  close(out.writer);
  close(err.writer);
  out_.descriptor = out.reader;
  err_.descriptor = err.reader;
}

Process::~Process() {
  send(SIGKILL);
  reap(0);
  close(out_.descriptor);
  close(err_.descriptor);
}

void Process::send(int signal) const {
  if (!status_) kill(id_, signal);
}

bool Process::has_ended() {
  reap(WNOHANG);
  return status_.has_value();
}

Outcome Process::finish() {
  while (out_.descriptor >= 0 || err_.descriptor >= 0) read_more();
  reap(0);
  return {.status = status_.value(), .out = out_.text, .err = err_.text};
}

bool Process::await(const Stream& stream, std::string_view text) {
  while (stream.text.find(text) == std::string::npos) {
    if (stream.descriptor < 0) return false;
    read_more();
  }
  return true;
}

// From whichever stream has something, so that the program never waits on a full pipe.
void Process::read_more() {
  std::array waiting{pollfd{out_.descriptor, POLLIN, 0}, pollfd{err_.descriptor, POLLIN, 0}};
  checked(poll(waiting.data(), waiting.size(), -1));
  Stream& stream = waiting[0].revents != 0 ? out_ : err_;

  std::array<char, 4096> buffer{};
  const ssize_t count = read(stream.descriptor, buffer.data(), buffer.size());
  if (count > 0) {
    stream.text.append(buffer.data(), static_cast<std::size_t>(count));
  } else {
    close(stream.descriptor);
    stream.descriptor = -1;
  }
}

void Process::reap(int flags) {
  int raw = 0;
  if (status_ || waitpid(id_, &raw, flags) != id_) return;
  status_ = WIFEXITED(raw) ? WEXITSTATUS(raw) : -WTERMSIG(raw);
}

WithFiles::WithFiles() {
  std::string name = (std::filesystem::temp_directory_path() / "zerovar-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::system_error{errno, std::generic_category()};
  folder_ = name;
}

WithFiles::~WithFiles() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string WithFiles::write(const std::string& name, std::string_view text) const {
  std::ofstream{folder_ / name} << text;
  return (folder_ / name).string();
}

std::string WithFiles::read(const std::string& name) const {
  std::ifstream file{folder_ / name};
  return {std::istreambuf_iterator<char>{file}, {}};
}

std::string WithFiles::coin() const {
  return write("coin.prism", R"(dtmc
    const double p = 0.25;
    module coin
      x : [0..2];
      [toss] x=0 -> p : (x'=1) + 1-p : (x'=2);
    endmodule
    label "heads" = x=1;
    rewards "tosses" [toss] true : 1; endrewards)");
}

std::string WithFiles::counter() const {
  return write("counter.prism", R"(dtmc
    module counter
      x : int init 0;
      [] true -> 0.5 : (x'=x+1) + 0.5 : (x'=x+2);
    endmodule)");
}

std::string WithFiles::queue() const {
  return write("queue.prism", R"(ctmc
    const int N;
    module queue
      q : [0..N];
      [] q<N -> 1 : (q'=q+1);
      [] q>0 -> 2 : (q'=q-1);
    endmodule
    rewards true : q; endrewards)");
}

}  // namespace zerovar::cli
