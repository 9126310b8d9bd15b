// Prints a Markdown table, and each miss on stderr: robot_study (estimates | round-trip) FIRST_SEED COUNT.

#include <iostream>

#include "core/parameters/text.h"
#include "tests/support/planted_estimates.h"
#include "tests/support/ros_robot.h"

namespace slamscope::test {
namespace {

void study_estimates(int first, int count) {
  constexpr std::array rows = {"sound: no event",
                               "a jump",
                               "a slide",
                               "a lag",
                               "overconfidence",
                               "overconfidence, with errors of 10 to 20 cm",
                               "sound, and its error shrinks with its σ: no event",
                               "another EKF: no event"};
  std::array<std::array<int, 2>, rows.size()> right{};
  std::array<int, 2> trials{};
  for (int seed = first; seed < first + count; ++seed) {
    const EstimateTrial trial(seed);
    ++trials[seed % 2];
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const bool is_filter = row + 1 == rows.size();
      const Plant plant = is_filter ? Plant::nothing : static_cast<Plant>(row);
      const EstimateReview review =
          trial.review(is_filter ? trial.estimate_of_another_filter() : trial.estimate_with(plant));
      if (trial.is_right(review, plant)) {
        ++right[row][seed % 2];
        continue;
      }
      std::cerr << "seed " << seed << ", " << rows[row] << ", " << trial.onset << " s:";
      for (const EstimateEvent& event : review.events) std::cerr << ' ' << event.text();
      std::cerr << '\n';
    }
  }
  std::cout << "| estimate | right, of " << trials[0] << " with no truth | of " << trials[1]
            << " with the truth |\n|---|---|---|\n";
  for (std::size_t row = 0; row < rows.size(); ++row)
    std::cout << "| " << rows[row] << " | " << right[row][0] << " | " << right[row][1] << " |\n";
}

struct TripCounts {
  const char* name;
  int robots = 0;
  int flagged = 0;
  int clean = 0;
  int near = 0;

  void add(int seed, const RoundTrip& trip) {
    const auto& [robot, before, after] = trip;
    const double wheels =
        (robot.multipliers.cwiseQuotient(robot.true_multipliers).array() - 1).abs().maxCoeff();
    const Eigen::Isometry3d error = robot.true_origin.inverse() * robot.origin;
    const double turn = Eigen::AngleAxisd(error.linear()).angle();
    const bool is_near = wheels < 0.02 && error.translation().norm() < 0.03 && turn < 0.0175;
    ++robots;
    flagged += before.empty() ? 0 : 1;
    clean += after.empty() ? 1 : 0;
    near += is_near ? 1 : 0;
    if (!after.empty() || !is_near)
      std::cerr << "seed " << seed << ", " << name << (robot.has_gyro ? ", gyro" : "") << ": planted "
                << join(robot.faults, ", ") << "; found " << join(before, ", ") << "; then "
                << join(after, ", ") << "; off by " << wheels << ", " << error.translation().norm() << " m, "
                << turn << " rad\n";
  }
};

void study_round_trip(int first, int count) {
  std::array<TripCounts, 3> rows = {
      {{"a lidar"}, {"a camera, and the markers' map"}, {"the same cameras, with no map"}}};
  for (int seed = first; seed < first + count; ++seed) {
    const bool has_lidar = RosRobot(seed).has_lidar;
    rows[has_lidar ? 0 : 1].add(seed, round_trip(seed));
    if (!has_lidar) rows[2].add(seed, round_trip(seed, false));
  }
  std::cout
      << "| sensor | robots | with a finding before | with none after | within 2%, 3 cm and 1° of the truth "
         "after |\n|---|---|---|---|---|\n";
  for (const TripCounts& row : rows)
    std::cout << "| " << row.name << " | " << row.robots << " | " << row.flagged << " | " << row.clean
              << " | " << row.near << " |\n";
}

}  // namespace
}  // namespace slamscope::test

int main(int argc, char** argv) try {
  if (argc != 4) throw std::invalid_argument("usage: robot_study (estimates | round-trip) FIRST_SEED COUNT");
  const auto study = std::string_view(argv[1]) == "estimates" ? slamscope::test::study_estimates
                                                              : slamscope::test::study_round_trip;
  study(std::stoi(argv[2]), std::stoi(argv[3]));
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
