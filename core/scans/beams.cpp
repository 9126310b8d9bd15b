#include "core/scans/beams.h"

#include <algorithm>
#include <map>
#include <utility>

namespace slamscope::features {

Returns View::returns(const Scan& scan) const {
  Returns found;
  const std::size_t beams = scan.angles ? std::min(scan.angles->size(), scan.ranges.size()) : 0;
  for (std::size_t i = 0; i < beams; ++i) {
    const double range = scan.ranges[i];
    const double angle = (*scan.angles)[i];
    if (range > 0 && range <= max_range && covers(angle)) {
      found.push_back({static_cast<int>(i), range, angle, direction(angle), range});
    }
  }
  return found;
}

void View::list_ignored(const Scan& scan, ScanAnalysis& analysis) const {
  ScanSegment ignored;
  ignored.reason = "beyond the range or the field of view";
  for (std::size_t i = 0; scan.angles && i < std::min(scan.angles->size(), scan.ranges.size()); ++i) {
    const double range = scan.ranges[i];
    if (range > 0 && (range > max_range || !covers((*scan.angles)[i])))
      ignored.beams.push_back(static_cast<int>(i));
  }
  if (!ignored.beams.empty()) analysis.segments.push_back(std::move(ignored));
}

std::vector<int> beams_of(std::span<const Return> returns) {
  std::vector<int> beams;
  beams.reserve(returns.size());
  for (const Return& hit : returns) beams.push_back(hit.beam);
  return beams;
}

int majority_label(const Scan& scan, std::span<const Return> returns) {
  if (scan.labels.empty() || scan.partition.size() < scan.ranges.size()) return no_id;
  std::map<int, int> votes;
  for (const Return& hit : returns) {
    const int part = scan.partition[hit.beam];
    if (part >= 1 && part <= std::ssize(scan.labels)) ++votes[scan.labels[part - 1]];
  }
  const auto winner = std::max_element(votes.begin(), votes.end(),
                                       [](const auto& a, const auto& b) { return a.second < b.second; });
  return winner == votes.end() ? no_id : winner->first;
}

}  // namespace slamscope::features
