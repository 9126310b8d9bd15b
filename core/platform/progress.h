#pragma once

#include <exception>
#include <functional>
#include <utility>

namespace slamscope {

/// Thrown out of long work whose Progress asked it to stop.
class Cancelled : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

/// How long work reports, and learns that it is no longer wanted.
class Progress {
 public:
  Progress() = default;

  /// `callback` gets the fraction done and returns whether to go on. Parallel work calls it from any thread.
  explicit Progress(std::function<bool(double)> callback) : callback_(std::move(callback)) {}

  /// Throws Cancelled if the work should stop.
  void report(double fraction) const {
    if (callback_ && !callback_(fraction)) throw Cancelled();
  }

  /// For one stage of the work, which fills the range from `begin` to `end`.
  [[nodiscard]] Progress part(double begin, double end) const {
    if (!callback_) return {};
    return Progress([callback = callback_, begin, end](double fraction) {
      return callback(begin + (end - begin) * fraction);
    });
  }

 private:
  std::function<bool(double)> callback_;
};

}  // namespace slamscope
