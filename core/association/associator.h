#pragma once

#include <span>
#include <vector>

#include "core/association/candidates.h"
#include "core/association/decision.h"

namespace slamscope {

/// Decides which sightings match a landmark, which are new and which are discarded, by `association.*`.
class Associator {
 public:
  Associator(const Parameters& parameters, int reading_size);

  [[nodiscard]] bool uses_ids() const { return method_ == Method::known; }
  /// Whether a known id is down-weighted between the gates, and an outlier beyond them.
  [[nodiscard]] bool resists_outliers() const { return robust_; }
  [[nodiscard]] double match_gate() const { return match_gate_; }  ///< χ²
  [[nodiscard]] double new_gate() const { return new_gate_; }      ///< χ²

  /// Fills in one decision for each sighting.
  void decide(const Scene& scene, std::span<Decision> decisions) const;

 private:
  enum class Method { known, nearest, hungarian, jcbb };

  [[nodiscard]] Decision decide_by_id(const Scene& scene, int sighting) const;
  void decide_by_distance(const Scene& scene, std::span<Decision> decisions) const;

  Method method_;
  bool may_add_;
  bool robust_;
  double ambiguity_margin_;
  double match_gate_;
  double new_gate_;
  double wall_gap_;
  int search_limit_;
  std::vector<double> joint_gates_;
};

}  // namespace slamscope
