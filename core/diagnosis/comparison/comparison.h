#pragma once

#include <algorithm>
#include <span>

#include <Eigen/Core>

#include "core/diagnosis/comparison/residuals.h"

namespace slamscope::faults {

/// What the odometry says of the whole drive, which decides what it can show.
struct Drive {
  Drive() = default;
  /// Only the readings that end within one of the sorted `stretches` count, if any are given.
  Drive(const Odometry& odometry, const DeviceCalibration& wheels, std::span<const Range> stretches = {});

  double speed = 0;      ///< the usual one while it moves [m/s]
  double turn_rate = 0;  ///< likewise, either way [rad/s]
  double mean_turn_rate = 0;
  bool moves = false;
  bool is_backwards = false;  ///< mostly
  /// By more than their noise. A fit to a steady reading would explain that noise, and nothing else.
  bool speed_varies = false;
  bool turn_varies = false;

  [[nodiscard]] bool circles() const {
    constexpr double creep = 0.05;  // a steady turn that is slower than this is a bias [rad/s]
    return !turn_varies && std::abs(mean_turn_rate) > creep;
  }
  [[nodiscard]] bool is_parked() const { return !moves && !turn_varies && !circles(); }
};

/// The residuals of many windows of one source, end to end.
struct Rows {
  Eigen::ArrayXd read;
  Eigen::ArrayXd error;
  Eigen::ArrayXd sigma;  ///< the usual error of such a row, measured robustly
  std::vector<Quantity> quantity;
  std::vector<std::size_t> window;
  std::vector<bool> moves;  ///< by window

  [[nodiscard]] Eigen::Index size() const { return error.size(); }
};

/// A given map's measure of a sensor's ranges: log scale + bias / range should be `value`.
struct MapScale {
  std::size_t source = 0;
  double range = 1;  ///< the usual one [m]
  double value = 0;
  double sigma = 1;
};

/// What the steps of a diagnosis share: the sources, what the user says of them, and the best account so far.
struct Comparison {
  MotionSources sources;
  Calibration stated;
  Calibration now = stated;
  Calibration coarse = now;  ///< with the units and signs that the sources agree in
  Drive drive = {};
  /// By source: the windows that the fit uses. Empty for one that takes no part.
  std::vector<std::vector<Window>> windows = {};
  std::vector<MapScale> map_scales = {};
  bool knows_left_from_right = false;      ///< by a map, fixes or the truth, or as most sources agree
  bool has_strangers = false;              ///< sources that no calibration brings near the wheels
  std::vector<std::string> left_out = {};  ///< causes that are taken to be unknown

  [[nodiscard]] bool knows(std::string_view cause) const { return std::ranges::count(left_out, cause) == 0; }
  /// Whether a map, fixes, the truth or a laser measure lengths, so that a scale can be laid on one source.
  [[nodiscard]] bool knows_lengths() const;
  /// Sets `drive` from the stretches in which some source was there to see it.
  void measure_drive();
  [[nodiscard]] bool uses(std::size_t source) const { return !windows[source].empty(); }
  /// How many of a source's windows fit into its span of time.
  [[nodiscard]] double windows_end_to_end(std::size_t source) const;
  /// Those windows over which the odometry is whole.
  [[nodiscard]] std::vector<Window> covered(std::size_t source, std::vector<Window> all) const;
  [[nodiscard]] Rows rows_of(const Reckoning& reckoning, std::size_t source,
                             const std::vector<Window>& of) const;
  /// Under `now`.
  [[nodiscard]] Rows rows_of(std::size_t source, const std::vector<Window>& of) const;
  [[nodiscard]] bool moves_in(const DeadReckoning& path, const Range& span) const;
};

/// Just the errors, in the same order.
[[nodiscard]] Eigen::ArrayXd errors_of(const Reckoning& reckoning, std::size_t source,
                                       const std::vector<Window>& windows);

/// The root mean square, with the largest tenth cut down so that outliers do not count.
[[nodiscard]] double usual_size(std::vector<double> values);

/// Turns a calibration into that of the robot which reads the same in the mirror image of the world.
void mirror(Calibration& calibration);

}  // namespace slamscope::faults
