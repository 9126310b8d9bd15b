#include <cmath>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "core/parameters/text.h"
#include "core/scans/front_end.h"
#include "tests/core/io/reading.h"
#include "tests/support/simulation.h"

namespace slamscope::test {
namespace {

/// One scan in whole centimetres, as Victoria Park's laser gives them, of trunks at known places.
std::vector<double> ray_cast_centimetres(const std::string& trunks) {
  const Log log = simulate_scenario(
      "park", {{"sim.world", "placed"}, {"sim.landmarks", trunks}, {"sim.steps", "0"}, {"start.y", "0"}});
  std::vector<double> ranges;
  for (const float range : log.frames[0].scan->ranges)
    ranges.push_back(range > 0 ? std::round(100 * range) : 8183);
  return ranges;
}

Log read_as_laser_text(const std::vector<double>& centimetres) {
  std::string laser = "1.04";
  for (const double range : centimetres) laser += "," + format_number(range / 100);
  return read_files({{"DRS.txt", "1,2,0\n1.025,2,0\n1.05,2,0\n"}, {"LASER.txt", laser + "\n"}});
}

Log read_as_laser_mat(std::vector<double> centimetres) {
  for (double& range : centimetres) range += 2 * 8192;  // intensity bits
  const ScratchFolder folder;
  write_mat(
      {"dr",
       {{"time", matrix(2, {1000, 1050})}, {"speed", matrix(2, {2, 2})}, {"steering", matrix(2, {0, 0})}}},
      folder / "aa3_dr.mat", MatForm::plain);
  write_mat({"laser", {{"TLsr", matrix(1, {1040})}, {"LASER", matrix(1, centimetres)}}},
            folder / "aa3_lsr2.mat", MatForm::compressed);
  return open_log(folder.path());
}

TEST(RayCastTrees, ComeBackFromBothLaserFormsWithoutTheHiddenAndTheCrowded) {
  const std::vector<Point> alone{{4, -9}, {18, -6}, {6, 0}, {3, 14}};
  const std::vector<double> scan = ray_cast_centimetres(
      "1 4 -9; 2 18 -6; 3 6 0 0 0.6; 4 3 14; 5 15 0.9 0 0.6; 6 9 8; 7 8 9.5");  // 5 hides behind 3
  for (const Log& log : {read_as_laser_text(scan), read_as_laser_mat(scan)}) {
    Parameters parameters;
    parameters.apply(log.suggestions);
    std::vector<Point> found;
    for (const Frame& frame : log.frames) {
      if (!frame.scan) continue;
      const ScanAnalysis analysis = make_front_end(parameters)->analyse(*frame.scan);
      EXPECT_EQ(analysis.segments.size(), 7U);
      for (const ScanSegment& trunk : analysis.segments) {
        if (trunk.kept) found.emplace_back(trunk.sighting->value[0] * direction(trunk.sighting->value[1]));
      }
    }
    ASSERT_EQ(found.size(), alone.size()) << log.format;
    for (std::size_t i = 0; i < alone.size(); ++i)
      EXPECT_LT((found[i] - alone[i]).norm(), 0.15) << log.format;
  }
}

}  // namespace
}  // namespace slamscope::test
