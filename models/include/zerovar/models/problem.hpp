#pragma once

#include <memory>
#include <string>

namespace zerovar {

namespace detail {
struct ProblemData;
}

/// A model and one question about it. Immutable, cheap to copy, and safe to share among threads.
class Problem {
 public:
  /// The question's name, or "" if it has none.
  [[nodiscard]] const std::string& name() const;
  /// The question as it was written.
  [[nodiscard]] const std::string& question() const;

  // For zerovar's own layers; not part of the public interface.
  explicit Problem(detail::ProblemData data);
  [[nodiscard]] const detail::ProblemData& data() const { return *data_; }

 private:
  std::shared_ptr<const detail::ProblemData> data_;
};

}  // namespace zerovar
