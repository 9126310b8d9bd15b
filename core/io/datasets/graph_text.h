#pragma once

#include <map>
#include <optional>

#include "core/io/text/table.h"
#include "core/log/log.h"

// The lines of an iSAM, TORO or g2o file.
namespace slamscope::graphs {

/// A measurement from a pose to another pose or to a point; or, as a prior, of `from` alone.
struct Edge {
  enum class Kind { pose, point, bearing, range_and_bearing };

  std::size_t row = 0;
  Kind kind = Kind::pose;
  int from = 0;
  int to = 0;
  Vector3 value = Vector3::Zero();  ///< x, y, θ; or range and bearing
  /// Empty if the line states none; not finite if what it states is no covariance.
  std::optional<Matrix3> covariance = std::nullopt;
};

struct Graph {
  std::string format = "iSAM graph";
  std::vector<Edge> odometry;
  std::vector<Edge> sightings;
  std::vector<Edge> pose_priors;
  std::vector<Edge> landmark_priors;
  std::map<int, Pose> poses;
  std::map<int, Point> points;
  std::vector<int> fixed;
  bool states_covariances = false;
};

[[nodiscard]] Graph parse_graph(const Table& table);

/// The poses in the order in which they were driven through, and the edge that leads to each after the first.
struct Chain {
  std::vector<int> poses;
  std::vector<Edge> edges;
};

/// By rising id, or else in the order of the file. Throws an InputError if neither makes one chain.
[[nodiscard]] Chain chain_of(const Graph& graph, const std::string& name);

}  // namespace slamscope::graphs
