#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace slamscope {

/// One plot of signals, as scenario files and `render --plot` write it: "pose.x, truth.x" over time,
/// "pose.y vs pose.x", or "histogram nis". Several are divided by semicolons.
struct PlotSpec {
  std::vector<std::string> names;
  std::string against = {};  ///< empty for time
  bool is_histogram = false;

  bool operator==(const PlotSpec&) const = default;
};

inline constexpr std::size_t most_plots = 12;

/// Throws an InputError.
[[nodiscard]] std::vector<PlotSpec> parse_plots(std::string_view text);
[[nodiscard]] std::string format_plots(const std::vector<PlotSpec>& plots);
/// Each once.
[[nodiscard]] std::vector<std::string> signals_in(const std::vector<PlotSpec>& plots);

}  // namespace slamscope
