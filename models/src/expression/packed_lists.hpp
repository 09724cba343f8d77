#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace zerovar::detail {

/// Many short lists in one array, which spares the cache.
template <class T>
class PackedLists {
 public:
  PackedLists() = default;
  explicit PackedLists(const std::vector<std::vector<T>>& lists) {
    for (const std::vector<T>& list : lists) {
      items_.insert(items_.end(), list.begin(), list.end());
      starts_.push_back(static_cast<std::uint32_t>(items_.size()));
    }
  }

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::span<const T> operator[](std::size_t index) const {
    return {items_.data() + starts_[index], items_.data() + starts_[index + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_{0};
  std::vector<T> items_;
};

}  // namespace zerovar::detail
