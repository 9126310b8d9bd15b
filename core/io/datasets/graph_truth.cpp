#include "core/io/datasets/graph_truth.h"

#include <algorithm>

#include "core/io/datasets/graph.h"
#include "core/io/datasets/graph_text.h"
#include "core/io/files/input_file.h"
#include "core/io/ledger.h"
#include "core/io/suggestions.h"
#include "core/io/tables/table_layout.h"
#include "core/io/text/stamp.h"
#include "core/math/pose.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

/// The ends of each edge, which are the same in a noisy graph and its truth.
std::vector<std::pair<int, int>> links_of(const Table& table) {
  const graphs::Graph graph = graphs::parse_graph(table);
  std::vector<std::pair<int, int>> links;
  for (const auto& edges : {graph.odometry, graph.sightings}) {
    for (const graphs::Edge& edge : edges) links.emplace_back(edge.from, edge.to);
  }
  return links;
}

/// The name less its last words is that of the other: "city.txt" and "city_groundtruth.txt".
bool are_named_alike(const std::filesystem::path& a, const std::filesystem::path& b) {
  constexpr std::ptrdiff_t least_letters = 3;
  const std::string first = stem_of(a);
  const std::string second = stem_of(b);
  return std::ranges::mismatch(first, second).in1 - first.begin() >= least_letters;
}

}  // namespace

void attach_graph_truth(const Table& truth, Log& log) {
  const graphs::Graph graph = graphs::parse_graph(truth);
  const graphs::Chain chain = graphs::chain_of(graph, truth.name());
  if (log.has_clock || time_of_step(chain.edges.size()) != log.frames.back().time)
    throw InputError(truth.name() + ": this graph has other poses than the log, so it cannot be its truth");
  std::map<int, Pose> poses = graph.poses;
  const bool has_vertices = std::ranges::all_of(chain.poses, [&](int id) { return poses.contains(id); });
  poses.emplace(chain.poses[0], Pose::Zero());
  for (const graphs::Edge& edge : chain.edges) {
    if (!has_vertices) poses[edge.to] = compose(poses[edge.from], edge.value);
  }
  for (Frame& frame : log.frames)
    frame.truth = poses.at(chain.poses.at(std::llround(frame.time / time_of_step(1))));

  std::map<int, Point> points = graph.points;
  for (const graphs::Edge& edge : graph.sightings) {
    if (has_vertices || !poses.contains(edge.from) || edge.kind == graphs::Edge::Kind::bearing) continue;
    const Point seen = edge.kind == graphs::Edge::Kind::point ? Point(edge.value.head<2>())
                                                              : edge.value.x() * direction(edge.value.y());
    points.emplace(edge.to, to_world(poses[edge.from], seen));
  }
  if (!points.empty()) log.landmarks.clear();
  for (const auto& [id, point] : points) log.landmarks.push_back({id, {point.x(), point.y(), 0}});
  log.map_shares_frame |= !points.empty();
  log.notices.push_back("The true path" + std::string(points.empty() ? " is that" : " and map are those") +
                        " of the " + (has_vertices ? "vertices" : "edges") + " in " + truth.name() + ".");
  // The first frame may come after the first edge, whose noise must not turn the start.
  suggest_start(log, poses.at(chain.poses[0]));
  log.start_from = Log::StartFrom::nothing;
}

void find_graph_truth(const Table& graph, const LogFiles& files, Log& log) {
  if (is_named_as_truth(graph.path())) return attach_graph_truth(graph, log);
  for (const auto& file : files.text_files()) {
    if (!is_named_as_truth(file) || !are_named_alike(file, graph.path()) || !is_graph(Table::peek(file)))
      continue;
    try {
      const Table twin = Table::read(file);
      if (links_of(twin) != links_of(graph)) continue;
      attach_graph_truth(twin, log);
    } catch (const InputError&) {
      continue;  // it is listed as unused
    }
    log.files.push_back(file);
    return files.ledger().used(name_of(file) + ": the truth, as it has the same edges and its name says so.",
                               file);
  }
}

}  // namespace slamscope
