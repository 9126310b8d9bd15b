#include "core/io/datasets/graph_text.h"

#include <algorithm>
#include <set>

#include <Eigen/LU>

#include "core/io/datasets/keywords.h"
#include "core/io/text/numbers.h"
#include "core/math/pose.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope::graphs {
namespace {

/// What the triangle at the end of a line is of.
enum class Weights { information, root_of_information, covariance };

Matrix3 turned_by(double angle, const Matrix3& covariance) {
  Matrix3 turn = Matrix3::Identity();
  turn.topLeftCorner<2, 2>() = rotation(angle);
  return turn * covariance * turn.transpose();
}

class GraphParser {
 public:
  explicit GraphParser(const Table& table) : table_(table) {}

  Graph parse() {
    judge_weights();
    for (row_ = 0; row_ < table_.rows(); ++row_) {
      keyword_ = keyword_row(table_, row_);
      const bool begun = !graph_.odometry.empty() || !graph_.sightings.empty() || !graph_.poses.empty();
      if (!begun && !is_datum(table_.cell(row_, keyword_.first))) continue;  // a title
      if (keyword_.word.empty() || (keyword_.values == 0 && keyword_.word != "solve"))
        table_.refuse(row_,
                      in_quotes(table_.cell(row_, 0)) + " does not begin a line of an iSAM or g2o graph");
      if (read_edge_line() || read_vertex_line()) table_.take(row_, keyword_.first - 1);
    }
    return std::move(graph_);
  }

 private:
  [[nodiscard]] double number(std::size_t index, const char* label = "measurement") const {
    return table_.required(row_, keyword_.first + index, label);
  }
  [[nodiscard]] int id(std::size_t index) const { return table_.integer(row_, keyword_.first + index, "id"); }

  /// The older keywords carry no fixed meaning, so the first edge of odometry tells. TORO orders its triangle
  /// xx xy yy θθ xθ yθ, and GTSAM writes covariances, whose θθ as a weight would mean a σ of over a radian.
  void judge_weights() {
    for (std::size_t row = 0; row < table_.rows(); ++row) {
      const KeywordRow keyword = keyword_row(table_, row);
      if ((keyword.word != "odometry" && keyword.word != "edge2" && keyword.word != "edge") ||
          keyword.values != 11)
        continue;
      const auto weight = [&](std::size_t i) {
        return parse_cell(table_.cell(row, keyword.first + 5 + i)).value_or(0);
      };
      is_toro_ = keyword.word != "odometry" && weight(2) > 0 && weight(3) > 0 &&
                 weight(2) * weight(3) > weight(3) * weight(5) &&
                 std::abs(weight(5)) < std::sqrt(weight(2) * weight(3));
      graph_.states_covariances = weight(is_toro_ ? 3 : 5) > 0 && weight(is_toro_ ? 3 : 5) < 1;
      old_weights_ = graph_.states_covariances ? Weights::covariance
                     : is_toro_                ? Weights::information
                                               : Weights::root_of_information;
      if (is_toro_) graph_.format = "TORO graph";
      return;
    }
  }

  [[nodiscard]] Matrix3 covariance_at(std::size_t index, int size, Weights weights, bool toro_order) const {
    Matrix3 upper = Matrix3::Identity();
    if (toro_order) {
      for (const auto& [i, j] : {std::pair{0, 0}, {0, 1}, {1, 1}, {2, 2}, {0, 2}, {1, 2}})
        upper(i, j) = number(index++, "information");
    }
    for (int i = 0; i < size && !toro_order; ++i) {
      for (int j = i; j < size; ++j) upper(i, j) = number(index++, "information");
    }
    const Matrix3 stated = weights == Weights::root_of_information
                               ? Matrix3(upper.transpose() * upper)
                               : Matrix3(upper.selfadjointView<Eigen::Upper>());
    if (!(stated(0, 0) > 0 && stated.topLeftCorner<2, 2>().determinant() > 0 && stated.determinant() > 0))
      return Matrix3::Constant(HUGE_VAL);
    return weights == Weights::covariance ? stated : Matrix3(stated.inverse());
  }

  /// `ids` whole numbers, then `size` values, then their triangle or nothing.
  [[nodiscard]] Edge read_edge(Edge::Kind kind, std::size_t ids, int size, Weights weights) const {
    const std::size_t bare = ids + size;
    if (keyword_.values != bare) expect_values(table_, row_, keyword_, bare + size * (size + 1) / 2);
    Edge edge{row_, kind, id(0), ids > 1 ? id(1) : no_id};
    for (int i = 0; i < size; ++i) edge.value[i] = number(ids + i);
    const bool is_g2o = keyword_.word.starts_with("edge_");
    if (keyword_.values > bare)
      edge.covariance = covariance_at(bare, size, weights, is_toro_ && size == 3 && !is_g2o);
    if (is_g2o && size == 3 && edge.covariance)
      edge.covariance =
          turned_by(edge.value.z(), *edge.covariance);  // g2o's error is in the frame of the measured pose
    return edge;
  }

  /// In the robot's frame, as each may name another sensor.
  [[nodiscard]] Edge read_offset_sighting() const {
    Edge edge = read_edge(Edge::Kind::point, 3, 2, Weights::information);
    const auto offset = offsets_.find(id(2));
    if (offset == offsets_.end())
      table_.refuse(row_, "no PARAMS_SE2OFFSET above gives offset " + std::to_string(id(2)));
    edge.value.head<2>() = to_world(offset->second, edge.value.head<2>());
    if (edge.covariance) edge.covariance = turned_by(offset->second.z(), *edge.covariance);
    return edge;
  }

  [[nodiscard]] Edge read_bearing_and_range() const {
    expect_values(table_, row_, keyword_, 6);
    const Vector3 sigmas(number(5, "σ range"), number(4, "σ bearing"), 1);
    return {row_,
            Edge::Kind::range_and_bearing,
            id(0),
            id(1),
            {number(3), number(2), 0},
            sigmas.minCoeff() > 0 ? Matrix3(sigmas.cwiseAbs2().asDiagonal()) : Matrix3::Constant(HUGE_VAL)};
  }

  bool read_edge_line() {
    using enum Edge::Kind;
    const std::string& word = keyword_.word;
    if (word == "odometry" || word == "edge2" || word == "edge") {
      graph_.odometry.push_back(read_edge(pose, 2, 3, old_weights_));
    } else if (word == "edge_se2") {
      graph_.format = "g2o graph";
      graph_.odometry.push_back(read_edge(pose, 2, 3, Weights::information));
    } else if (word == "landmark" || word == "edge_se2_xy") {
      graph_.sightings.push_back(
          read_edge(point, 2, 2, word == "landmark" ? old_weights_ : Weights::information));
    } else if (word == "edge_se2_pointxy_offset") {
      graph_.sightings.push_back(read_offset_sighting());
    } else if (word == "edge_bearing_se2_xy") {
      graph_.sightings.push_back(read_edge(bearing, 2, 1, Weights::information));
    } else if (word == "br") {
      graph_.sightings.push_back(read_bearing_and_range());
    } else if (word == "edge_prior_se2") {
      graph_.pose_priors.push_back(read_edge(pose, 1, 3, Weights::information));
    } else if (word == "edge_prior_se2_xy" || word == "edge_se2_xy_prior") {
      graph_.pose_priors.push_back(read_edge(point, 1, 2, Weights::information));
    } else if (word == "edge_prior_xy") {
      graph_.landmark_priors.push_back(read_edge(point, 1, 2, Weights::information));
    } else {
      return false;
    }
    return true;
  }

  bool read_vertex_line() {
    const std::string& word = keyword_.word;
    if (word == "vertex_se2" || word == "vertex2" || word == "vertex" || word == "params_se2offset") {
      expect_values(table_, row_, keyword_, 4);
      (word == "params_se2offset" ? offsets_ : graph_.poses)[id(0)] = {number(1, "x"), number(2, "y"),
                                                                       number(3, "theta")};
    } else if (word == "vertex_xy") {
      expect_values(table_, row_, keyword_, 3);
      graph_.points[id(0)] = {number(1, "x"), number(2, "y")};
    } else if (word == "fix") {
      for (std::size_t i = 0; i < keyword_.values; ++i) graph_.fixed.push_back(id(i));
    } else {
      return false;
    }
    return true;
  }

  const Table& table_;
  Graph graph_;
  std::map<int, Pose> offsets_;
  Weights old_weights_ = Weights::root_of_information;
  bool is_toro_ = false;
  std::size_t row_ = 0;
  KeywordRow keyword_;
};

Edge reversed(Edge edge) {
  const Pose inverse = between(edge.value, Pose::Zero());
  Matrix3 jacobian = -Matrix3::Identity();
  jacobian.topLeftCorner<2, 2>() = -rotation(-edge.value.z());
  jacobian.topRightCorner<2, 1>() = -perpendicular(inverse.head<2>());
  if (edge.covariance) edge.covariance = Matrix3(jacobian * *edge.covariance * jacobian.transpose());
  edge.value = inverse;
  std::swap(edge.from, edge.to);
  return edge;
}

/// `ids` are sorted.
Chain chain_by_id(const Graph& graph, const std::vector<int>& ids) {
  std::vector<const Edge*> first_into(ids.size(), nullptr);
  for (const Edge& edge : graph.odometry) {
    const auto [lower, higher] = std::minmax(edge.from, edge.to);
    const auto place = static_cast<std::size_t>(std::ranges::lower_bound(ids, higher) - ids.begin());
    if (place > 0 && ids[place - 1] == lower && first_into[place] == nullptr) first_into[place] = &edge;
  }
  Chain chain{{ids[0]}, {}};
  chain.edges.reserve(ids.size());
  for (std::size_t place = 1; place < ids.size() && first_into[place] != nullptr; ++place) {
    const Edge& edge = *first_into[place];
    chain.edges.push_back(edge.to == ids[place] ? edge : reversed(edge));
    chain.poses.push_back(ids[place]);
  }
  return chain;
}

Chain chain_as_written(const Graph& graph) {
  Chain chain{{graph.odometry.front().from}, {}};
  std::set<int> reached = {chain.poses[0]};
  for (const Edge& edge : graph.odometry) {
    if (edge.from != chain.poses.back() || !reached.insert(edge.to).second) continue;
    chain.edges.push_back(edge);
    chain.poses.push_back(edge.to);
  }
  return chain;
}

}  // namespace

Graph parse_graph(const Table& table) { return GraphParser(table).parse(); }

Chain chain_of(const Graph& graph, const std::string& name) {
  std::vector<int> ids;
  for (const Edge& edge : graph.odometry) ids.insert(ids.end(), {edge.from, edge.to});
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  if (ids.size() < 2) throw InputError(name + ": the graph has no odometry between planar poses");
  Chain chain = chain_by_id(graph, ids);
  if (chain.poses.size() == ids.size()) return chain;
  if (Chain written = chain_as_written(graph); written.poses.size() == ids.size()) return written;
  throw InputError(name + ": the chain of odometry is broken; no edge leads to pose " +
                   std::to_string(ids[chain.poses.size()]) + " from the pose before it");
}

}  // namespace slamscope::graphs
