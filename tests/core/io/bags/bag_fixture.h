#pragma once

#include "core/io/suggestions.h"
#include "core/math/pose.h"
#include "core/parameters/text.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/core/io/reading.h"
#include "tests/support/experiments.h"

namespace slamscope::test {

class BagFixture : public testing::Test {
 protected:
  /// Calls `record` ten times a second, with the time and the seconds since the start.
  void write(const std::function<void(BagWriter&, double, double)>& record, int seconds = 2) {
    BagWriter bag(file_, {});
    for (int i = 0; i <= 10 * seconds; ++i) record(bag, drive_start + i / 10.0, i / 10.0);
  }
  [[nodiscard]] Log read(const Assignments& import = {}) const { return open_log(file_, import); }
  [[nodiscard]] Pose end_of(const std::string& topics, Assignments import = {}) const {
    import["import.topics"] = topics;
    return dead_reckon(read(import)).back();
  }
  [[nodiscard]] Point first_landmark(const Assignments& flags = {}) const {
    return run_source(file_, flags)->last.landmarks.at(0).value.head<2>();
  }
  static double suggested(const Log& log, const std::string& name) {
    return parse_number(log.suggestions.at(name)).value();
  }

  /// After `t` seconds at 1 m/s and 1 rad/s.
  static Pose arc_at(double t) { return {std::sin(t), 1 - std::cos(t), t}; }
  static Eigen::Isometry3d in_space(const Pose& pose) { return placed({pose.x(), pose.y(), 0}, pose.z()); }

  ScratchFolder folder_;
  std::filesystem::path file_ = folder_ / "run.mcap";
};

}  // namespace slamscope::test
