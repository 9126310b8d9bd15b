#include "app/cli/progress_line.h"

#include <iostream>

#include <unistd.h>

namespace slamscope {

ProgressLine::ProgressLine(std::string label, std::ostream& err) : label_(std::move(label)), err_(err) {}

ProgressLine::~ProgressLine() {
  if (shown_ >= 0) err_ << "\r\033[K" << std::flush;
}

Progress ProgressLine::progress() {
  if (&err_ != &std::cerr || isatty(STDERR_FILENO) == 0) return {};
  return Progress([this](double fraction) {
    const std::lock_guard lock(mutex_);
    if (const int percent = static_cast<int>(100 * fraction); percent > shown_) {
      shown_ = percent;
      err_ << '\r' << label_ << ": " << percent << "% (Ctrl+C stops)" << std::flush;
    }
    return true;
  });
}

}  // namespace slamscope
