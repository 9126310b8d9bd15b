#pragma once

#include <span>
#include <vector>

namespace slamscope::scan_match {

/// Each keyframe hangs on the one that was being tracked when it was made. Neighbours in this tree were laid
/// on each other directly, so they make a sharp submap even before a loop is closed.
class KeyframeTree {
 public:
  static constexpr int none = -1;

  struct Node {
    int id;             ///< among the filter's landmarks
    std::size_t frame;  ///< of its scan
    int parent;
    int last_child = none;
    int sibling_before = none;
  };

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] const Node& operator[](int index) const { return nodes_[index]; }

  /// Returns its index.
  int add(int id, std::size_t frame, int parent);

  /// Up to `most` keyframes, from `centre` outwards, passing none of those `taken`.
  [[nodiscard]] std::vector<int> around(int centre, std::size_t most, std::span<const int> taken = {}) const;

 private:
  std::vector<Node> nodes_;
};

}  // namespace slamscope::scan_match
