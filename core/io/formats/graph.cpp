#include "core/io/formats/graph.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <Eigen/LU>

#include "core/io/formats/keywords.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/io/text/numbers.h"
#include "core/log/input_error.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

/// A measurement from a pose to another pose (3 numbers) or to a point (2).
struct GraphEdge {
  std::size_t row = 0;
  int from = 0;
  int to = 0;
  Vector3 value = Vector3::Zero();
  std::optional<Matrix3> covariance = std::nullopt;
};

struct Graph {
  bool is_g2o = false;
  std::vector<GraphEdge> odometry;
  std::vector<GraphEdge> sightings;
  std::map<int, Pose> vertices;
  std::map<std::string, std::size_t> unused;  ///< rows by their keyword
};

/// iSAM gives the upper triangle of the information's square root, and g2o that of the information itself.
Matrix3 edge_covariance(const Table& table, std::size_t row, std::size_t column, int size, bool is_g2o) {
  Matrix3 upper = Matrix3::Identity();
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) upper(i, j) = table.required(row, column++, "information");
  }
  const Matrix3 information =
      is_g2o ? Matrix3(upper.selfadjointView<Eigen::Upper>()) : Matrix3(upper.transpose() * upper);
  Matrix3 covariance = information.inverse();
  if (!(information(0, 0) > 0 && information.topLeftCorner<2, 2>().determinant() > 0 &&
        information.determinant() > 0) ||
      !covariance.allFinite()) {
    table.refuse(row, "the information matrix is not positive definite");
  }
  return covariance;
}

GraphEdge read_edge(const Table& table, std::size_t row, const KeywordRow& keyword, int size, bool is_g2o) {
  const std::size_t bare = 2 + size;
  if (keyword.values != bare) expect_values(table, row, keyword, bare + size * (size + 1) / 2);
  GraphEdge edge{row, table.integer(row, keyword.first, "pose"), table.integer(row, keyword.first + 1, "id")};
  for (int i = 0; i < size; ++i) edge.value[i] = table.required(row, keyword.first + 2 + i, "measurement");
  if (keyword.values > bare)
    edge.covariance = edge_covariance(table, row, keyword.first + bare, size, is_g2o);
  if (is_g2o && size == 3 && edge.covariance) {  // g2o's error is in the frame of the measured pose
    Matrix3 turn = Matrix3::Identity();
    turn.topLeftCorner<2, 2>() = rotation(edge.value.z());
    edge.covariance = Matrix3(turn * *edge.covariance * turn.transpose());
  }
  return edge;
}

Graph parse_graph(const Table& table) {
  Graph graph;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const KeywordRow keyword = keyword_row(table, row);
    const std::string& word = keyword.word;
    const bool begun = !graph.odometry.empty() || !graph.sightings.empty() || !graph.vertices.empty();
    if (!begun && !is_datum(table.cell(row, keyword.first))) continue;  // a title
    if (word == "odometry" || word == "edge_se2") {
      graph.is_g2o |= word == "edge_se2";
      graph.odometry.push_back(read_edge(table, row, keyword, 3, word == "edge_se2"));
    } else if (word == "landmark" || word == "edge_se2_xy") {
      graph.sightings.push_back(read_edge(table, row, keyword, 2, word == "edge_se2_xy"));
    } else if (word == "vertex_se2") {
      expect_values(table, row, keyword, 4);
      graph.vertices[table.integer(row, keyword.first, "id")] = {
          table.required(row, keyword.first + 1, "x"), table.required(row, keyword.first + 2, "y"),
          table.required(row, keyword.first + 3, "theta")};
    } else if (word.empty() || keyword.values == 0) {
      table.refuse(row, in_quotes(table.cell(row, 0)) + " does not begin a line of an iSAM or g2o graph");
    } else if (word != "vertex_xy" && word != "fix" && graph.unused.size() < 10) {
      ++graph.unused[std::string(table.cell(row, keyword.first - 1))];
    }
  }
  return graph;
}

void reverse_edge(GraphEdge& edge) {
  const Pose inverse = between(edge.value, Pose::Zero());
  Matrix3 jacobian = -Matrix3::Identity();
  jacobian.topLeftCorner<2, 2>() = -rotation(-edge.value.z());
  jacobian.topRightCorner<2, 1>() = -perpendicular(inverse.head<2>());
  if (edge.covariance) edge.covariance = Matrix3(jacobian * *edge.covariance * jacobian.transpose());
  edge.value = inverse;
  std::swap(edge.from, edge.to);
}

/// Adds the edge between each pose and the next by id. Returns the step of each pose.
std::map<int, std::size_t> add_odometry_chain(const Table& table, Graph& graph, LogBuilder& builder,
                                              Log& log) {
  std::map<int, std::size_t> steps;
  for (const GraphEdge& edge : graph.odometry) steps[edge.from] = steps[edge.to] = 0;
  if (steps.size() < 2) throw InputError(table.name() + ": the graph has no odometry between planar poses");
  std::size_t count = 0;
  for (auto& entry : steps) entry.second = count++;

  std::vector<bool> reached(count);
  for (GraphEdge& edge : graph.odometry) {
    if (edge.from > edge.to) reverse_edge(edge);
    const std::size_t step = steps[edge.to];
    if (step != steps[edge.from] + 1 || reached[step]) continue;
    reached[step] = true;
    builder.add_control(step_time(step), edge.value,
                        edge.covariance ? std::make_shared<const Matrix3>(*edge.covariance) : nullptr);
  }
  for (const auto& [id, step] : steps) {
    if (step > 0 && !reached[step]) {
      throw InputError(table.name() + ": the chain of odometry is broken; no edge leads to pose " +
                       std::to_string(id) + " from the pose before it");
    }
  }
  if (const std::size_t others = graph.odometry.size() - (count - 1); others > 0) {
    log.notices.push_back("Edges between poses that are not on the chain of odometry are not used: " +
                          std::to_string(others) + ".");
  }
  return steps;
}

Sighting polar_sighting(const GraphEdge& edge) {
  const Point offset = edge.value.head<2>();
  const double range = offset.norm();
  Sighting sighting{{range, std::atan2(offset.y(), offset.x()), 0}, std::max(no_id, edge.to)};
  if (edge.covariance && range > 1e-9) {
    Matrix2 jacobian;
    jacobian << offset.transpose() / range, perpendicular(offset).transpose() / (range * range);
    sighting.noise = jacobian * edge.covariance->topLeftCorner<2, 2>() * jacobian.transpose();
  }
  return sighting;
}

}  // namespace

bool is_graph(const Table& table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const KeywordRow keyword = keyword_row(table, row);
    if (!is_datum(table.cell(row, keyword.first))) continue;
    if (keyword.word.starts_with("edge_se") || keyword.word.starts_with("vertex_")) return true;
    if (keyword.word == "odometry" && (keyword.values == 5 || keyword.values == 11)) return true;
  }
  return false;
}

Log read_graph(const Table& table) {
  Graph graph = parse_graph(table);
  Log log;
  log.format = graph.is_g2o ? "g2o graph" : "iSAM graph";
  log.control_kind = ControlKind::relative_pose;
  LogBuilder builder(table.name());
  const std::map<int, std::size_t> steps = add_odometry_chain(table, graph, builder, log);
  for (const GraphEdge& edge : graph.sightings) {
    const auto step = steps.find(edge.from);
    if (step == steps.end()) table.refuse(edge.row, "no odometry leads to pose " + std::to_string(edge.from));
    builder.add_sighting(step_time(step->second), polar_sighting(edge));
  }
  builder.finish(log);
  if (const auto first = graph.vertices.find(steps.begin()->first); first != graph.vertices.end())
    suggest_start(log, first->second);
  for (const auto& [word, count] : graph.unused) {
    log.notices.push_back("Lines of " + in_quotes(word) + " are not used: " + std::to_string(count) + ".");
  }
  return log;
}

}  // namespace slamscope
