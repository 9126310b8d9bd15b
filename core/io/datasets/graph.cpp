#include "core/io/datasets/graph.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "core/io/datasets/graph_text.h"
#include "core/io/datasets/keywords.h"
#include "core/io/ledger.h"
#include "core/io/log_builder.h"
#include "core/io/suggestions.h"
#include "core/io/text/numbers.h"
#include "core/io/text/table_use.h"
#include "core/math/pose.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"

namespace slamscope {
namespace {

using graphs::Edge;

class GraphReader {
 public:
  GraphReader(const Table& table, bool all_streams)
      : table_(table),
        all_streams_(all_streams),
        graph_(graphs::parse_graph(table)),
        chain_(graphs::chain_of(graph_, table.name())),
        builder_(table.name(), table.ledger()) {
    for (const int id : chain_.poses) steps_.emplace(id, steps_.size());
  }

  Log read() {
    log_.format = graph_.format;
    log_.control_kind = ControlKind::relative_pose;
    log_.has_clock = false;
    if (graph_.states_covariances)
      log_.notices.emplace_back(
          "The edges' weights are read as covariances, as GTSAM writes them, since they are far too small to "
          "be information matrices.");
    add_odometry();
    add_sightings();
    add_vertices();
    add_pose_priors();
    add_landmark_priors();
    builder_.finish(log_);
    return std::move(log_);
  }

 private:
  [[nodiscard]] const std::optional<Matrix3>& covariance_of(const Edge& edge) const {
    if (edge.covariance && !edge.covariance->allFinite())
      table_.refuse(edge.row, "the information matrix is not positive definite");
    return edge.covariance;
  }

  [[nodiscard]] double time_of(const Edge& edge) const {
    const auto step = steps_.find(edge.from);
    if (step == steps_.end())
      table_.refuse(edge.row, "no odometry leads to pose " + std::to_string(edge.from));
    return time_of_step(step->second);
  }

  void add_odometry() {
    for (const Edge& edge : chain_.edges) {
      const auto& covariance = covariance_of(edge);
      builder_.add_control(time_of_step(steps_[edge.to]), edge.value,
                           covariance ? std::make_shared<const Matrix3>(*covariance) : nullptr);
    }
    if (const std::size_t others = graph_.odometry.size() - chain_.edges.size(); others > 0)
      table_.ledger().report_ignored(
          log_, "Edges between poses that are not on the chain of odometry are not used: " +
                    std::to_string(others) +
                    ". An EKF keeps no past poses, so it cannot use loop closures between them.");
  }

  [[nodiscard]] Sighting sighting_of(const Edge& edge) const {
    Sighting sighting{edge.value, std::max(no_id, edge.to)};
    const auto& covariance = covariance_of(edge);
    if (covariance) sighting.noise = covariance->topLeftCorner<2, 2>();
    if (edge.kind == Edge::Kind::bearing) {
      sighting.value = {std::nan(""), edge.value.x(), 0};
      if (covariance) sighting.noise = Matrix2(Point(1, (*covariance)(0, 0)).asDiagonal());
    } else if (edge.kind == Edge::Kind::point) {
      const Point offset = edge.value.head<2>();
      const double range = offset.norm();
      sighting.value = {range, std::atan2(offset.y(), offset.x()), 0};
      if (!covariance || range <= 1e-9) return {sighting.value, sighting.id};
      Matrix2 jacobian;
      jacobian << offset.transpose() / range, perpendicular(offset).transpose() / (range * range);
      sighting.noise = Matrix2(jacobian * *sighting.noise * jacobian.transpose());
    }
    return sighting;
  }

  void add_sightings() {
    const std::size_t bearings = std::ranges::count(graph_.sightings, Edge::Kind::bearing, &Edge::kind);
    const bool by_bearing = 2 * bearings > graph_.sightings.size();
    if (by_bearing) log_.sighting_kind = SightingKind::bearing;
    const std::size_t others = by_bearing ? graph_.sightings.size() - bearings : bearings;
    if (others > 0 && all_streams_) {
      log_.streams = {{"points", SightingKind::range_bearing}, {"bearings", SightingKind::bearing}};
      if (by_bearing) std::swap(log_.streams[0], log_.streams[1]);
    }
    for (const Edge& edge : graph_.sightings) {
      const int stream = by_bearing == (edge.kind == Edge::Kind::bearing) ? 0 : 1;
      if (stream >= log_.stream_count()) continue;
      Sighting sighting = sighting_of(edge);
      sighting.stream = stream;
      builder_.add_sighting(time_of(edge), sighting);
    }
    if (others > 0 && !all_streams_)
      table_.ledger().report_ignored(
          log_, "Only one kind of sensor is read, so the graph's " +
                    counted(others, by_bearing ? "sighting with a range" : "lone bearing") +
                    " cannot be used. Read all sensors instead (import.streams=all).");
  }

  void add_vertices() {
    constexpr std::size_t enough_to_align = 3;
    if (const auto first = graph_.poses.find(chain_.poses[0]); first != graph_.poses.end())
      suggest_start(log_, first->second);
    if (graph_.poses.size() > 1)
      table_.ledger().assumed("Only the first pose vertex is used, as the filter's start.");
    if (graph_.points.size() >= enough_to_align) {
      for (const auto& [id, point] : graph_.points) log_.landmarks.push_back({id, {point.x(), point.y(), 0}});
      log_.map_shares_frame = false;
      table_.ledger().assumed(
          "The VERTEX_XY lines are used as the true map for scoring, though in some graphs they are only a "
          "first guess.");
    } else if (!graph_.points.empty()) {
      table_.ledger().ignored("The VERTEX_XY lines are not used: they are too few to score a map against.");
    }
    std::vector<std::string> fixed;
    for (const int id : graph_.fixed) {
      if (id != chain_.poses[0]) fixed.push_back(std::to_string(id));
    }
    if (!fixed.empty())
      table_.ledger().report_ignored(
          log_, "FIX " + some_of(fixed) + " is not used: a filter holds its first pose fixed instead.");
  }

  /// One on the first pose is the start; the others are position fixes and headings.
  void add_pose_priors() {
    std::vector<double> position_variances;
    std::vector<double> heading_variances;
    for (const Edge& prior : graph_.pose_priors) {
      const Vector3 variances = covariance_of(prior).value_or(Matrix3::Zero()).diagonal();
      if (prior.from == chain_.poses[0] && prior.kind == Edge::Kind::pose) {
        suggest_start(log_, prior.value);
        suggest(log_, key::start::sigma_xy, std::sqrt(variances.head<2>().maxCoeff()));
        suggest(log_, key::start::sigma_theta, std::sqrt(variances.z()));
        continue;
      }
      builder_.add_gps(time_of(prior), prior.value.head<2>());
      position_variances.push_back(variances.head<2>().maxCoeff());
      if (prior.kind != Edge::Kind::pose) continue;
      builder_.add_compass(time_of(prior), prior.value.z());
      heading_variances.push_back(variances.z());
    }
    if (position_variances.empty()) return;
    if (const double largest = std::ranges::max(position_variances); largest > 0)
      suggest(log_, key::gps::sigma, std::sqrt(largest));
    if (!heading_variances.empty() && std::ranges::max(heading_variances) > 0)
      suggest(log_, key::compass::sigma, std::sqrt(std::ranges::max(heading_variances)));
    log_.notices.emplace_back(
        "Priors on poses are read as GPS fixes and compass readings, all with the largest σ among them.");
  }

  void add_landmark_priors() {
    std::vector<std::vector<double>> rows;
    for (const Edge& prior : graph_.landmark_priors) {
      const Vector3 sigmas = covariance_of(prior).value_or(Matrix3::Zero()).diagonal().cwiseSqrt();
      rows.push_back(
          {static_cast<double>(prior.from), prior.value.x(), prior.value.y(), sigmas.x(), sigmas.y()});
    }
    if (!rows.empty()) log_.suggestions[key::map::prior] = format_rows(rows);
  }

  const Table& table_;
  bool all_streams_;
  graphs::Graph graph_;
  graphs::Chain chain_;
  std::unordered_map<int, std::size_t> steps_;
  Log log_;
  LogBuilder builder_;
};

}  // namespace

bool is_graph(const Table& table) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const KeywordRow keyword = keyword_row(table, row);
    if (!is_datum(table.cell(row, keyword.first))) continue;
    if (keyword.word.starts_with("edge_se") || keyword.word.starts_with("vertex_") ||
        keyword.word == "vertex2")
      return true;
    if ((keyword.word == "odometry" || keyword.word == "edge2" || keyword.word == "edge") &&
        (keyword.values == 5 || keyword.values == 11))
      return true;
  }
  return false;
}

Log read_graph(const Table& table, bool all_streams) { return GraphReader(table, all_streams).read(); }

}  // namespace slamscope
