#pragma once

#include <stdexcept>

namespace zerovar {

/// Bad input: a fault in a file, a model that misbehaves in a state it reaches, or an option that
/// makes no sense. what() gives the place, where there is one, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace zerovar
