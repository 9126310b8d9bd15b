#include "core/scans/matching/keyframe_tree.h"

#include <algorithm>
#include <utility>

namespace slamscope::scan_match {

int KeyframeTree::add(int id, std::size_t frame, int parent) {
  const int index = size();
  nodes_.push_back({id, frame, parent});
  if (parent != none) nodes_.back().sibling_before = std::exchange(nodes_[parent].last_child, index);
  return index;
}

std::vector<int> KeyframeTree::around(int centre, std::size_t most, std::span<const int> taken) const {
  std::vector<int> found = {centre};
  const auto visit = [&](int index) {
    if (index != none && found.size() < most && std::ranges::count(found, index) == 0 &&
        std::ranges::count(taken, index) == 0)
      found.push_back(index);
  };
  for (std::size_t next = 0; next < found.size() && found.size() < most; ++next) {
    const Node& node = nodes_[found[next]];
    visit(node.parent);
    for (int child = node.last_child; child != none; child = nodes_[child].sibling_before) visit(child);
  }
  return found;
}

}  // namespace slamscope::scan_match
