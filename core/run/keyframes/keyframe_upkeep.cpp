#include <algorithm>

#include <Eigen/LU>

#include "core/models/kinematics.h"
#include "core/run/keyframes/scan_matching.h"

namespace slamscope {

double ScanMatching::separation(const Pose& from_keyframe) const {
  const double lost_view = std::min(std::abs(from_keyframe.z()), 2 * pi - view_) / view_;
  return std::max(from_keyframe.head<2>().norm() / keyframe_distance_, lost_view / constants().view_change);
}

void ScanMatching::move_on(StepContext& step, MatchOutput& output, double near_enough) {
  constexpr std::size_t fewest_surfels = 8;  // with fewer there is nothing to match
  if (matcher_->surfels(step.index).size() < fewest_surfels) return;
  const std::vector<int> known = close_loops(step, output);
  const auto separation_from = [&](int keyframe) { return separation(seen_from(step, tree_[keyframe].id)); };
  const auto nearest = std::ranges::min_element(known, {}, separation_from);
  if (nearest != known.end() && separation_from(*nearest) < near_enough) return anchor_on(step, *nearest);
  add_keyframe(step, output);
}

std::vector<int> ScanMatching::loop_candidates(const StepContext& step) const {
  constexpr double furthest = 25;  // beyond the widest search [m]
  const State& state = step.estimate.state;
  const Point here = step.stream->sensor_pose(state.pose()).head<2>();
  const double reach = constants().loop_reach * std::max(1.0, keyframe_distance_);
  std::vector<std::pair<double, int>> ranked;
  for (int keyframe = 0; keyframe < tree_.size(); ++keyframe) {
    const int id = tree_[keyframe].id;
    if ((step.estimate.book.find(id)->value(state).head<2>() - here).norm() > reach + furthest) continue;
    const Pose seen = seen_from(step, id);
    const Matrix2 within =
        9 * covariance_from(step, id).topLeftCorner<2, 2>() + reach * reach * Matrix2::Identity();
    if (seen.head<2>().dot(within.inverse() * seen.head<2>()) < 1)
      ranked.emplace_back(seen.head<2>().norm() + std::min(std::abs(seen.z()), 2 * pi - view_), keyframe);
  }
  std::ranges::sort(ranked);
  std::vector<int> candidates;
  std::ranges::transform(ranked, std::back_inserter(candidates), &std::pair<double, int>::second);
  return candidates;
}

std::vector<int> ScanMatching::close_loops(StepContext& step, MatchOutput& output) {
  constexpr int longest_wait = 5;
  std::erase_if(unconfirmed_, [](const Unconfirmed& match) { return match.age >= longest_wait; });
  for (Unconfirmed& match : unconfirmed_) ++match.age;

  std::vector<int> known = neighbours_;
  std::vector<int> tried = neighbours_;
  auto tries = std::lround(constants().loop_candidates);
  for (const int candidate : loop_candidates(step)) {
    if (std::ranges::count(tried, candidate) > 0) continue;
    if (tries-- == 0) break;
    const int id = tree_[candidate].id;
    const std::vector<int> members =
        tree_.around(candidate, std::lround(constants().submap_keyframes), tried);
    tried.insert(tried.end(), members.begin(), members.end());
    const scan_match::SubmapScans old = scans_of(step, members);
    const Pose expected = seen_from(step, id);
    scan_match::LoopMatch match = matcher_->close_loop({step.index, seen_from(step, anchor_id_)}, submap_,
                                                       old, expected, covariance_from(step, id));
    if (!match.objection && match.was_searched &&
        !is_confirmed({step.stream->sensor_pose(step.state().pose()),
                       compose(step.estimate.book.find(id)->value(step.state()), match.alignment.pose)}))
      match.objection = Reason::unconfirmed;
    add_sighting(step, output, {matcher_, step.index, old, expected, match.alignment},
                 {.outcome = match.objection ? Outcome::discarded : Outcome::matched,
                  .reason = match.objection.value_or(Reason::loop_match),
                  .landmark = id});
    if (step.decisions[0].outcome != Outcome::matched) continue;
    constexpr int in_hand = 0;
    output.correction.update(step, {&in_hand, 1}, output.upkeep);
    known.insert(known.end(), members.begin(), members.end());
    if (match.was_searched) unconfirmed_.clear();
  }
  return known;
}

bool ScanMatching::is_confirmed(const Unconfirmed& match) {
  constexpr double typical_range = 7;  // turns the tolerance into one of the heading [m]
  const bool agrees = std::ranges::any_of(unconfirmed_, [&](const Unconfirmed& earlier) {
    const Vector3 gap =
        pose_difference(compose(earlier.matched, between(earlier.believed, match.believed)), match.matched);
    return earlier.age > 0 &&
           std::max(gap.head<2>().norm(), typical_range * std::abs(gap.z())) < constants().confirm_tolerance;
  });
  if (!agrees) unconfirmed_.push_back(match);
  return agrees;
}

void ScanMatching::add_keyframe(StepContext& step, MatchOutput& output) {
  // The keyframe is the sensor's pose itself. This only keeps the two from being one variable for a smoother.
  constexpr double least_sigma = 1e-4;
  Estimate& estimate = step.estimate;
  add_sighting(step, output,
               {matcher_,
                step.index,
                nullptr,
                Pose::Zero(),
                {Pose::Zero(), variances(least_sigma, least_sigma, least_sigma), 1}},
               {.outcome = Outcome::fresh, .reason = Reason::new_view});
  if (step.decisions[0].outcome != Outcome::fresh) return;
  MapUpkeep::name_landmark(step, 0);
  output.upkeep.add_landmark(step, 0, step.sensor().place(estimate.state.pose(), step.measurements[0]));
  shared_error_.setZero();
  anchor_on(step, tree_.add(step.decisions[0].landmark, step.index,
                            neighbours_.empty() ? scan_match::KeyframeTree::none : neighbours_.front()));
}

void ScanMatching::anchor_on(const StepContext& step, int keyframe) {
  anchor_id_ = tree_[keyframe].id;
  neighbours_ = tree_.around(keyframe, std::lround(constants().submap_keyframes));
  submap_ = scans_of(step, neighbours_);
}

scan_match::SubmapScans ScanMatching::scans_of(const StepContext& step,
                                               std::span<const int> keyframes) const {
  const auto pose_of = [&](int keyframe) {
    return step.estimate.book.find(tree_[keyframe].id)->value(step.estimate.state);
  };
  auto scans = std::make_shared<std::vector<scan_match::PlacedScan>>();
  for (const int keyframe : keyframes)
    scans->push_back({tree_[keyframe].frame, between(pose_of(keyframes.front()), pose_of(keyframe))});
  return scans;
}

}  // namespace slamscope
