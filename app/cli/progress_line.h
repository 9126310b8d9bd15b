#pragma once

#include <iosfwd>
#include <mutex>
#include <string>

#include "core/platform/progress.h"

namespace slamscope {

/// A percentage that rewrites itself on a terminal, and is wiped at the end. In a pipe or a file it shows
/// nothing.
class ProgressLine {
 public:
  ProgressLine(std::string label, std::ostream& err);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  /// Of use for as long as this line lives.
  [[nodiscard]] Progress progress();

 private:
  std::string label_;
  std::ostream& err_;
  std::mutex mutex_;
  int shown_ = -1;
};

}  // namespace slamscope
