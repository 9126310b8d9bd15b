#pragma once

#include <stdexcept>

namespace slamscope {

/// Something the user can mend: a bad file, flag or value. The message is ready to show, and reads like
/// `odom.csv, line 41: "s_left" is "n/a"; expected a number`.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace slamscope
