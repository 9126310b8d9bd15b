#pragma once

#include <stdexcept>

namespace slamscope {

/// The filter cannot go on. The run ends at this frame, with the message as its reason.
class FilterFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace slamscope
