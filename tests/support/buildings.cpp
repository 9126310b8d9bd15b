#include "tests/support/buildings.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "core/math/alignment.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/run/keyframes/final_path.h"

namespace slamscope::test {
namespace {

std::vector<std::vector<double>> rows_of_numbers(const std::string& file) {
  std::vector<std::vector<double>> rows;
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    std::ranges::replace(line, ',', ' ');
    std::istringstream cells(line);
    std::vector<double> row;
    for (double value = 0; cells >> value;) row.push_back(value);
    if (!row.empty()) rows.push_back(row);
  }
  return rows;
}

}  // namespace

BuildingErrors building_errors(const Run& run, const std::filesystem::path& references) {
  const std::vector<Pose> path = final_path(run);
  // By the scans' own stamps, which a delay does not move.
  std::vector<double> stamps;
  std::vector<Pose> poses;
  const double delay = run.parameters().number("sensor.delay");
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (!run.log().frames[i].scan) continue;
    stamps.push_back(static_cast<double>(run.log().time_origin) + run.log().frames[i].time + delay);
    poses.push_back(path[i]);
  }
  const auto pose_at = [&](double time) -> std::optional<Pose> {
    const auto found = std::ranges::lower_bound(stamps, time - 2e-3);
    return found != stamps.end() && *found < time + 2e-3 ? std::optional(poses[found - stamps.begin()])
                                                         : std::nullopt;
  };

  std::vector<Point> ours;
  std::vector<Point> theirs;
  for (const auto& row : rows_of_numbers(references.string() + ".csv")) {
    if (const auto pose = pose_at(row[0])) {
      ours.emplace_back(pose->head<2>());
      theirs.emplace_back(row[1], row[2]);
    }
  }
  const Pose fit = align(ours, theirs);
  Moments gaps;
  for (std::size_t i = 0; i < ours.size(); ++i) gaps.add((to_world(fit, ours[i]) - theirs[i]).norm());

  Moments distances;
  Moments angles;
  for (const auto& row : rows_of_numbers(references.string() + ".relations")) {
    const auto from = pose_at(row[0]);
    const auto to = pose_at(row[1]);
    if (!from || !to) continue;
    const Vector3 error = pose_difference(between(*from, *to), {row[2], row[3], row[7]});
    distances.add(error.head<2>().norm());
    angles.add(std::abs(error.z()));
  }
  return {gaps.rms().value_or(std::nan("")), distances.mean(), angles.mean()};
}

}  // namespace slamscope::test
