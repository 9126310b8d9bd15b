#include <limits>
#include <map>

#include "core/association/matchers.h"

namespace slamscope {
namespace {

struct CostEdge {
  int column;
  double cost;
  const Candidate* candidate;  ///< null for a row's own column, which stands for "unmatched"
};

/// The assignment problem by shortest augmenting paths, a row at a time, over only the edges that exist.
class Assignment {
 public:
  Assignment(const std::vector<std::vector<CostEdge>>& rows, int columns)
      : rows_(rows), price_(columns, 0), owner_(columns, -1), taken_(rows.size(), nullptr) {
    for (int row = 0; row < static_cast<int>(rows.size()); ++row) add_row(row);
  }

  [[nodiscard]] const std::vector<const CostEdge*>& taken() const { return taken_; }

 private:
  struct Label {
    double length = std::numeric_limits<double>::infinity();
    int row = -1;
    const CostEdge* edge = nullptr;
    bool final = false;
  };

  void add_row(int start) {
    std::map<int, Label> labels;  // by column
    int column = -1;
    double length = 0;
    for (int row = start; row >= 0; row = owner_[column]) {
      const double base = row == start ? 0 : length - (taken_[row]->cost - price_[column]);
      for (const CostEdge& edge : rows_[row]) {
        Label& label = labels[edge.column];
        const double through = base + edge.cost - price_[edge.column];
        if (!label.final && through < label.length) label = {through, row, &edge, false};
      }
      length = std::numeric_limits<double>::infinity();
      for (const auto& [index, label] : labels) {
        if (label.final || label.length >= length) continue;
        length = label.length;
        column = index;
      }
      labels[column].final = true;
    }
    for (const auto& [index, label] : labels) {
      if (label.final) price_[index] += label.length - length;
    }
    while (column >= 0) {
      const Label& label = labels[column];
      owner_[column] = label.row;
      const CostEdge* const released = std::exchange(taken_[label.row], label.edge);
      column = released == nullptr ? -1 : released->column;
    }
  }

  const std::vector<std::vector<CostEdge>>& rows_;
  std::vector<double> price_;
  std::vector<int> owner_;
  std::vector<const CostEdge*> taken_;
};

}  // namespace

std::vector<Candidate> match_hungarian(std::span<const Candidate> candidates, double gate) {
  const double unmatched_cost = std::min(gate, 1e12);
  std::vector<std::vector<CostEdge>> rows;
  std::map<int, int> column_of_landmark;
  int columns = 0;
  int sighting = -1;
  for (const Candidate& candidate : candidates) {
    if (std::exchange(sighting, candidate.sighting) != candidate.sighting)
      rows.push_back({{columns++, unmatched_cost, nullptr}});
    const auto [entry, added] = column_of_landmark.try_emplace(candidate.landmark->id, columns);
    if (added) ++columns;
    rows.back().push_back({entry->second, candidate.distance, &candidate});
  }
  std::vector<Candidate> chosen;
  const Assignment assignment(rows, columns);
  for (const CostEdge* edge : assignment.taken()) {
    if (edge->candidate != nullptr) chosen.push_back(*edge->candidate);
  }
  return chosen;
}

}  // namespace slamscope
