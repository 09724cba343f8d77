#include "output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <string>
#include <system_error>

#include <zerovar/models/input_error.hpp>

#include "output.hpp"

namespace zerovar::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_with(int error) { throw std::system_error{error, std::generic_category()}; }

/// For system calls, which report a failure in errno.
template <class Integer>
Integer succeeded(Integer result) {
  if (result < 0) fail_with(errno);
  return result;
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_{succeeded(number)} {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number_); }

  [[nodiscard]] int number() const { return number_; }

  void write_all(std::string_view text) const {
    while (!text.empty()) text.remove_prefix(succeeded(write(number_, text.data(), text.size())));
  }

 private:
  int number_;
};

/// Those of the file that is there, or else those that a new one would get.
mode_t permissions_for(const fs::path& target) {
  struct stat existing{};
  if (stat(target.c_str(), &existing) == 0) return existing.st_mode & 0777U;
  const mode_t mask = umask(0);
  umask(mask);
  return 0666U & ~mask;
}

/// A new file beside the target, since a rename is atomic only within one file system. It is
/// removed unless it takes the target's place.
class Draft {
 public:
  explicit Draft(const fs::path& target)
      : name_{target.parent_path() / ".zerovar-XXXXXX"}, file_{mkstemp(name_.data())} {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    if (!name_.empty()) unlink(name_.c_str());
  }

  void replace(const fs::path& target, std::string_view text) {
    std::signal(SIGXFSZ, SIG_IGN);  // A limit on file size must not end the program half-way.
    file_.write_all(text);
    fchmod(file_.number(), permissions_for(target));  // Not every file system has permissions.
    succeeded(fsync(file_.number()));
    fs::rename(name_, target);
    name_.clear();
  }

 private:
  std::string name_;
  Descriptor file_;
};

/// Whether the path stands for a file that is already open, as /dev/fd/3 does.
bool is_descriptor(const fs::path& path) {
  const fs::path folder = path.parent_path();
  return folder == "/dev/fd" ||
         (folder.string().starts_with("/proc/") && folder.filename() == "fd");
}

/// Unlike fs::canonical, this follows a link to a file that does not exist yet.
fs::path follow_links(fs::path path) {
  for (;;) {
    path = fs::canonical(path.parent_path()) / path.filename();
    if (is_descriptor(path) || !fs::is_symlink(path)) return path;
    path = path.parent_path() / fs::read_symlink(path);
  }
}

bool is_open_as_standard_output(const struct stat& file) {
  // Any number of writers can share a device such as /dev/null.
  if (S_ISCHR(file.st_mode) && isatty(STDOUT_FILENO) == 0) return false;
  struct stat output{};
  return fstat(STDOUT_FILENO, &output) == 0 && output.st_dev == file.st_dev &&
         output.st_ino == file.st_ino;
}

}  // namespace

OutputFile::OutputFile(const fs::path& path) : path_{path} {
  try {
    inspect();
  } catch (const std::system_error& error) {
    throw InputError{fmt::format("cannot write {}: {}", path.string(), error.code().message())};
  }
}

void OutputFile::inspect() {
  struct stat file{};
  const bool exists = stat(path_.c_str(), &file) == 0;
  if (!exists && errno != ENOENT) fail_with(errno);  // Also for links that go round in a circle.
  if (path_ == "-" || (exists && is_open_as_standard_output(file))) {
    kind_ = Kind::standard_output;
    return;
  }
  if (exists && S_ISDIR(file.st_mode)) fail_with(EISDIR);
  if (exists) succeeded(access(path_.c_str(), W_OK));

  target_ = follow_links(fs::absolute(path_));
  if (exists && (!S_ISREG(file.st_mode) || is_descriptor(target_))) {
    kind_ = Kind::stream;
  } else {
    const Draft trial{target_};
  }
}

void OutputFile::write(std::string_view text) const {
  if (kind_ == Kind::standard_output) {
    print(text);
    return;
  }
  try {
    if (kind_ == Kind::stream) {
      Descriptor{open(target_.c_str(), O_WRONLY | O_APPEND | O_NOCTTY)}.write_all(text);
    } else {
      Draft{target_}.replace(target_, text);
    }
  } catch (const std::system_error& error) {
    throw OutputError{error.code(), "cannot write " + path_.string()};
  }
}

}  // namespace zerovar::cli
