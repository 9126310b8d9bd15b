#pragma once

#include <span>

#include "core/scans/beams.h"
#include "core/scans/front_end.h"

namespace slamscope::features {

/// Finds trunks that stand alone and in full view, by the rules of Guivant and Nebot's Victoria Park work.
class TreeFinder final : public FrontEnd {
 public:
  explicit TreeFinder(const Parameters& parameters);
  [[nodiscard]] ScanAnalysis analyse(const Scan& scan) const override;

 private:
  using Cluster = std::span<const Return>;

  [[nodiscard]] std::vector<Cluster> clusters(const Returns& returns) const;
  /// Why the cluster at `index` is no usable trunk; empty if it is one.
  [[nodiscard]] std::string objection(const Scan& scan, const std::vector<Cluster>& clusters,
                                      std::size_t index, double diameter) const;
  [[nodiscard]] bool is_crowded(const std::vector<Cluster>& clusters, std::size_t index) const;

  View view_;
  double jump_;
  double clearance_;
  double max_diameter_;
  double sigma_;
  double roughness_;
  std::size_t min_beams_;
  bool drops_hidden_;
};

}  // namespace slamscope::features
