#include "core/smoothing/smoother.h"

#include <algorithm>
#include <set>

#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/math/statistics.h"
#include "core/platform/input_error.h"
#include "core/smoothing/solver.h"

namespace slamscope {
namespace {

/// The χ² beyond which a reading is wild: ten sigmas, or ten times the usual where the sigmas are too small.
double wild_chi2(std::vector<double> chi2) {
  return 100 * std::max(1.0, upper_median(std::move(chi2)).value_or(1));
}

/// If wild residuals make up a fifth of plain least squares' χ², a robust solve from the same start tells
/// which readings to drop.
smoothing::Solve solve_without_outliers(smoothing::Graph& graph, int most_iterations,
                                        const Progress& progress, Smoothed& result) {
  const std::vector<smoothing::Variable> poses = graph.poses;
  const std::vector<smoothing::Variable> landmarks = graph.landmarks;
  smoothing::Solve plain = solve(graph, 0, most_iterations, progress.part(0, 0.6));
  const double wild = wild_chi2(plain.observation_chi2);
  double of_the_wild = 0;
  double of_all = plain.motion_chi2;
  for (const double chi2 : plain.observation_chi2) {
    of_the_wild += chi2 > wild ? chi2 : 0;
    of_all += chi2;
  }
  if (!(of_the_wild > of_all / 5)) return plain;

  graph.poses = poses;
  graph.landmarks = landmarks;
  const smoothing::Solve robust = solve(graph, wild / 16, most_iterations, progress.part(0.6, 0.9));
  const double limit = wild_chi2(robust.observation_chi2) / 4;
  result.outliers = std::erase_if(graph.observations, [&, i = std::size_t{0}](const auto&) mutable {
    return robust.observation_chi2[i++] > limit;
  });
  result.iterations = plain.iterations + robust.iterations;
  return solve(graph, 0, most_iterations, progress.part(0.9, 1));
}

/// Between two poses the frames follow odometry, with its error at the second spread evenly over them.
std::vector<Pose> path_of(const smoothing::Graph& graph) {
  std::vector<Pose> path;
  for (const auto& [pose, step] : graph.places) path.push_back(graph.moved(graph.poses[pose].value, step));
  for (std::size_t first = 0, end = 0; first < path.size() && !graph.odometry_edges.empty(); first = end) {
    const std::size_t pose = graph.places[first].first;
    while (end < path.size() && graph.places[end].first == pose) ++end;
    if (pose == graph.odometry_edges.size()) break;
    const Vector3 miss = pose_difference(
        graph.poses[pose + 1].value, graph.moved(graph.poses[pose].value, graph.odometry_edges[pose].step));
    for (std::size_t i = first; i < end; ++i)
      path[i] += miss * static_cast<double>(i - first) / static_cast<double>(end - first);
  }
  for (Pose& pose : path) pose.z() = wrap(pose.z());
  return path;
}

long degrees_of_freedom_in(const smoothing::Graph& graph) {
  long count = 0;  // each odometry edge, and the start's prior, cancels the freedom of one pose
  std::set<std::size_t> seen;
  for (const smoothing::Observation& observation : graph.observations) {
    count += observation.sensor->size();
    if (observation.landmark != smoothing::no_variable && !graph.landmarks[observation.landmark].is_fixed)
      seen.insert(observation.landmark);
  }
  for (const smoothing::Prior& prior : graph.priors) seen.erase(prior.landmark);
  for (const std::size_t landmark : seen) count -= graph.landmarks[landmark].size;
  return count;
}

void score(const Run& run, Smoothed& result) {
  Run scored = run;
  scored.checkpoints.resize(1);
  double squares = 0;
  for (std::size_t i = 0; i < run.frames.size(); ++i) {
    scored.frames[i].pose = result.path[i];
    squares += (result.path[i] - run.frames[i].pose).head<2>().squaredNorm();
  }
  scored.last.pose = result.path.back();
  scored.last.landmarks = result.landmarks;
  result.summary = summarize(scored);
  result.gap_rmse = std::sqrt(squares / static_cast<double>(run.frames.size()));
}

void explain(const Run& run, const smoothing::Graph& graph, Smoothed& result) {
  const auto note = [&](bool holds, const std::string& sentence) {
    if (holds) result.notes.push_back(sentence);
  };
  note(!result.converged, "The smoother did not converge in " + counted(result.iterations, "iteration") +
                              ". This is the best that it found, not the best possible.");
  note(result.converged && result.degrees_of_freedom > 20 &&
           result.chi2 > 10 * static_cast<double>(result.degrees_of_freedom),
       "Do not trust the smoothed path: its χ² is over ten times its expected value. Check for sigmas that "
       "are too small, wrong matches, or a filter that was lost.");
  note(!run.last.learned.empty(),
       "The smoother uses the filter's final learned calibration, and does not refit it.");
  note(run.failure.has_value(), "The smoother has only the frames before the filter stopped.");
  note(result.outliers > 0,
       "The smoother leaves out " + counted(result.outliers, "reading") + " that no path can explain.");
  note(graph.lost_sightings > 0, "The smoother leaves out " + counted(graph.lost_sightings, "sighting") +
                                     " of landmarks that the filter later dropped, merged or never placed.");
  note(graph.has_floored_noise,
       "Where odometry has no noise, as sideways, the smoother allows a hundredth of its largest sigma.");
}

}  // namespace

Smoothed smooth(const Run& run, const Progress& progress, int most_iterations) {
  if (run.recorded)
    throw InputError("the smoother starts from Slamscope's own filter; close the trace first");
  if (run.frames.empty())
    throw InputError("the filter stopped before its first frame, so there is nothing to smooth");
  smoothing::Graph graph = smoothing::graph_of(run, progress.part(0, 0.15));
  Smoothed result;
  const smoothing::Solve solve =
      solve_without_outliers(graph, most_iterations, progress.part(0.15, 1), result);
  result.chi2 = solve.motion_chi2;
  for (const double chi2 : solve.observation_chi2) result.chi2 += chi2;
  result.converged = solve.converged;
  result.iterations += solve.iterations;
  result.degrees_of_freedom = degrees_of_freedom_in(graph);
  result.path = path_of(graph);
  result.landmarks = run.last.landmarks;
  for (std::size_t i = 0; i < result.landmarks.size(); ++i) {
    LandmarkEstimate& landmark = result.landmarks[i];
    landmark.value = graph.landmarks[i].value;
    landmark.covariance.setZero();
    if (!landmark.extent) continue;
    const Point normal = direction(landmark.value.y());
    for (Point* end : {&landmark.extent->from, &landmark.extent->to})
      *end += (landmark.value.x() - normal.dot(*end)) * normal;
  }
  score(run, result);
  explain(run, graph, result);
  const auto is_wild = [wild = wild_chi2(solve.observation_chi2)](double chi2) { return chi2 > wild; };
  if (const std::size_t kept = std::ranges::count_if(solve.observation_chi2, is_wild); kept > 0)
    result.notes.push_back("The smoother keeps " + counted(kept, "reading") +
                           " over ten sigmas off, as they are a small part of its χ².");
  return result;
}

}  // namespace slamscope
