#pragma once

#include <map>

#include "core/io/bags/recording.h"
#include "core/log/log.h"

namespace slamscope::bags {

/// "/scan=header, /odom=receive", by topic without its first slash. Throws an InputError.
[[nodiscard]] Assignments parse_clock_wishes(std::string_view text);

/// Puts every topic on one clock: that of the first one asked about, which is the odometry.
class Clocks {
 public:
  Clocks() = default;
  explicit Clocks(Assignments wishes) : wishes_(std::move(wishes)) {}

  /// What the user chose; else the header stamps if they are sane and on that clock, else the receive times
  /// moved onto it.
  [[nodiscard]] std::vector<Nanoseconds> times(const std::string& topic, std::vector<Timing> timings);

  /// Which topic goes by what, and why.
  void report(std::vector<std::string>& notices, Ledger& ledger) const;

 private:
  /// The reference's stamp for the moment at which the recorder read `received`.
  [[nodiscard]] Nanoseconds on_reference(Nanoseconds received) const;
  [[nodiscard]] std::string why_not_stamps(const std::vector<Timing>& stamped,
                                           const std::vector<Nanoseconds>& leads) const;

  Assignments wishes_;
  bool has_reference_ = false;
  std::vector<Timing> reference_;  ///< empty if it goes by receive times
  std::vector<std::string> by_stamp_;
  std::vector<std::string> unstamped_;
  std::vector<std::string> by_wish_;
  std::vector<std::string> doubts_;
};

}  // namespace slamscope::bags
