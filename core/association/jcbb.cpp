#include <limits>

#include "core/association/matchers.h"
#include "core/filter/small_algebra.h"

namespace slamscope {
namespace {

class JointSearch {
 public:
  JointSearch(const Scene& scene, std::span<const Candidate> candidates, std::span<const double> gates,
              int limit)
      : scene_(scene), gates_(gates), tests_left_(limit) {
    for (auto first = candidates.begin(); first != candidates.end();) {
      const auto last = std::find_if(first, candidates.end(),
                                     [&](const Candidate& c) { return c.sighting != first->sighting; });
      levels_.emplace_back(first, last);
      first = last;
    }
    // Sightings with few choices first: they pin the pose down for the others.
    std::stable_sort(levels_.begin(), levels_.end(),
                     [](const auto& a, const auto& b) { return a.size() < b.size(); });
    std::vector<Candidate> overflow;
    for (; levels_.size() > gates.size(); levels_.pop_back()) {
      overflow.insert(overflow.end(), levels_.back().begin(), levels_.back().end());
    }
    search(0, 0);
    std::erase_if(overflow, [&](const Candidate& candidate) {
      return std::any_of(best_.begin(), best_.end(),
                         [&](const Candidate& c) { return c.landmark == candidate.landmark; });
    });
    for (const Candidate& candidate : match_nearest(overflow)) best_.push_back(candidate);
  }

  [[nodiscard]] const std::vector<Candidate>& best() const { return best_; }

 private:
  /// A pairing in the current set, with its block row of the Cholesky factor of the joint S.
  struct Link {
    Candidate candidate;
    LinearReading reading;
    std::vector<Matrix3> factor;
    Matrix3 inverse_diagonal;
    Vector3 whitened;
  };

  /// Appends the pairing, and returns what it adds to the joint distance.
  double extend(const Candidate& candidate) {
    const LandmarkEntry& landmark = *candidate.landmark;
    const LinearReading reading =
        linearize_at(scene_.sensor, landmark.match(scene_.measurements[candidate.sighting]),
                     scene_.state.pose(), landmark.value(scene_.state));
    Matrix3 S = scene_.state.covariance_between(reading, reading) + reading.noise;
    Vector3 innovation = reading.innovation;
    std::vector<Matrix3> factor;
    factor.reserve(chain_.size());
    for (const Link& link : chain_) {
      Matrix3 block = scene_.state.covariance_between(reading, link.reading);
      for (std::size_t k = 0; k < factor.size(); ++k) block -= factor[k] * link.factor[k].transpose();
      factor.emplace_back(block * link.inverse_diagonal.transpose());
      S -= factor.back() * factor.back().transpose();
      innovation -= factor.back() * link.whitened;
    }
    const Whitening whitening(S, reading.size);
    chain_.push_back(
        {candidate, reading, std::move(factor), whitening.inverse, whitening.inverse * innovation});
    return whitening.positive() ? chain_.back().whitened.squaredNorm()
                                : std::numeric_limits<double>::infinity();
  }

  /// Whether a branch can still win, if every sighting from `level` on were matched at no cost.
  [[nodiscard]] bool is_promising(std::size_t level, double distance) const {
    if (!found_any_) return true;
    const std::size_t most = chain_.size() + levels_.size() - level;
    return tests_left_ > 0 && (most > best_.size() || (most == best_.size() && distance < best_distance_));
  }

  void search(std::size_t level, double distance) {
    if (level == levels_.size()) {
      if (chain_.size() > best_.size() || (chain_.size() == best_.size() && distance < best_distance_)) {
        best_.clear();
        for (const Link& link : chain_) best_.push_back(link.candidate);
        best_distance_ = distance;
      }
      found_any_ = true;
      return;
    }
    for (const Candidate& candidate : levels_[level]) {
      if (!is_promising(level, distance)) return;
      const auto takes_it = [&](const Link& link) { return link.candidate.landmark == candidate.landmark; };
      if (std::any_of(chain_.begin(), chain_.end(), takes_it)) continue;
      --tests_left_;
      const double extended = distance + extend(candidate);
      if (std::isfinite(extended) && extended <= gates_[chain_.size() - 1]) search(level + 1, extended);
      chain_.pop_back();
    }
    if (is_promising(level + 1, distance)) search(level + 1, distance);
  }

  const Scene& scene_;
  std::span<const double> gates_;
  int tests_left_;
  std::vector<std::span<const Candidate>> levels_;  ///< one for each sighting that has candidates
  std::vector<Link> chain_;
  std::vector<Candidate> best_;
  double best_distance_ = 0;
  bool found_any_ = false;
};

}  // namespace

std::vector<Candidate> match_jointly(const Scene& scene, std::span<const Candidate> candidates,
                                     std::span<const double> joint_gates, int search_limit) {
  return JointSearch(scene, candidates, joint_gates, search_limit).best();
}

}  // namespace slamscope
