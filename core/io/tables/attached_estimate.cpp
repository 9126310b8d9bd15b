#include <algorithm>

#include "core/io/estimates/estimate_table.h"
#include "core/io/ledger.h"
#include "core/io/limits.h"
#include "core/io/tables/attachments.h"
#include "core/io/text/table_use.h"
#include "core/log/own_estimate.h"
#include "core/math/pose.h"

namespace slamscope {
namespace {

/// A missing covariance between two axes is 0. Without a variance of the heading, that is taken as unknown.
std::optional<Matrix3> completed_covariance(const EstimateExtras& extras) {
  constexpr double any_heading = 100;  // [rad²]
  if (!extras.covariance || !extras.covariance->diagonal().head<2>().allFinite()) return std::nullopt;
  Matrix3 covariance = extras.covariance->array().isFinite().select(*extras.covariance, 0);
  if (!std::isfinite((*extras.covariance)(2, 2))) covariance(2, 2) = any_heading;
  return covariance.diagonal().minCoeff() >= 0 ? std::optional(covariance) : std::nullopt;
}

/// From 0 to 1: how steadily its headings, times `unit`, keep to the line along which it travels.
double steadiness_of_headings(const std::vector<EstimatedPose>& poses, double unit) {
  constexpr double least_step = 0.2;  // [m]
  constexpr double fewest_steps = 10;
  Point sum = Point::Zero();
  double steps = 0;
  Point last = poses.front().pose.head<2>();
  for (const EstimatedPose& each : poses) {
    const Point step = each.pose.head<2>() - last;
    if (step.norm() < least_step) continue;
    sum +=
        direction(2 * (std::atan2(step.y(), step.x()) - unit * each.pose.z()));  // doubled, as it may reverse
    ++steps;
    last = each.pose.head<2>();
  }
  return sum.norm() / std::max(steps, fewest_steps);
}

bool has_headings_in_degrees(const std::vector<EstimatedPose>& poses) {
  constexpr double steady = 0.7;
  return std::ranges::any_of(poses,
                             [](const EstimatedPose& each) { return std::abs(each.pose.z()) > 2 * pi; }) &&
         steadiness_of_headings(poses, radians(1)) > steady && steadiness_of_headings(poses, 1) < steady / 2;
}

}  // namespace

void attach_own_estimate(const std::filesystem::path& file, Log& log, Ledger& ledger) {
  const EstimateTable table = read_estimate(file, log.time_origin);
  const std::string name = name_of(file);
  if (!table.has_times && table.rows.size() != log.frames.size())
    throw InputError(name + ": it has no times, and its " + counted(table.rows.size(), "row") +
                     " cannot be paired with the log's " + counted(log.frames.size(), "frame"));
  OwnEstimate estimate{name, {}, !table.has_times};
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    const TrajectoryRow& row = table.rows[i];
    if (!(row.pose.norm() < limits::magnitude)) continue;
    estimate.poses.push_back({table.has_times ? row.time : log.frames[i].time, row.pose,
                              table.extras.empty() ? std::nullopt : completed_covariance(table.extras[i])});
  }
  if (estimate.poses.empty()) throw InputError(name + ": none of its poses is a finite number");
  if (has_headings_in_degrees(estimate.poses))
    throw InputError(
        name + ": its headings follow its path only as degrees; if so, name the column \"theta [deg]\"");
  if (const std::size_t lost = table.rows.size() - estimate.poses.size(); lost > 0)
    ledger.report_ignored(log, name + ": " + counted(lost, "row") + " with no finite pose left out.");
  for (const std::string& note : table.notes) ledger.assumed(std::string(name).append(": ").append(note));
  ledger.used(name + ": " + counted(estimate.poses.size(), "pose") + " of the robot's own estimate.", file);
  log.files.push_back(file);
  log.own_estimates.insert(log.own_estimates.begin(), std::make_shared<OwnEstimate>(std::move(estimate)));
}

}  // namespace slamscope
