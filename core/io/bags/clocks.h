#pragma once

#include <map>

#include "core/io/bags/recording.h"

namespace slamscope::bags {

/// Puts every topic on one clock: that of the first one asked about, which is the odometry.
class Clocks {
 public:
  /// The header stamps if they are sane and on that clock, else the receive times moved onto it.
  [[nodiscard]] std::vector<Nanoseconds> times(const std::string& topic, const std::vector<Timing>& timings);

  /// Which topic goes by what, and why.
  void report(std::vector<std::string>& notices, Ledger& ledger) const;

 private:
  /// The reference's stamp for the moment at which the recorder read `received`.
  [[nodiscard]] Nanoseconds on_reference(Nanoseconds received) const;
  [[nodiscard]] std::string why_not_stamps(const std::vector<Timing>& stamped, Nanoseconds lead) const;

  bool has_reference_ = false;
  std::vector<Timing> reference_;  ///< empty if it goes by receive times
  std::vector<std::string> by_stamp_;
  std::vector<std::string> unstamped_;
  std::vector<std::string> doubts_;
};

}  // namespace slamscope::bags
